-- builds: table
-- key: row_id, life_unit, equipment_key
-- One row per span of usage and what it speaks for: the asset (equipment key 0) or an equipment.
with usable as not materialized (
    from usage_spans where amount >= 0 and not is_neutral
),

-- The reference equipment speaks for an asset that logs it, then the rows with no equipment, and then the only
-- equipment that logs the unit. Two are never added, since both may count the same kilometres.
speakers as (
    select
        asset_key, life_unit,
        coalesce(
            max(equipment_key) filter (equipment_key = 0 or equipment_key = (select reference_key from settings)),
            if(min(equipment_key) = max(equipment_key), min(equipment_key), null)
        ) as equipment_key
    from usable
    group by asset_key, life_unit
)

select usable.* replace (0 as equipment_key) from usable semi join speakers using (asset_key, life_unit, equipment_key)
union all
from usable where equipment_key > 0
