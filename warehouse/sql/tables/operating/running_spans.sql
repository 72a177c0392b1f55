-- builds: table
-- key: row_id, equipment_key
-- One row per operating span and what it speaks for: the asset (equipment key 0) or an equipment.
-- True intervals are trimmed so that overlapping ones count once.
with usable as not materialized (
    select * from operating_spans where run_us >= 0 or (run_us is null and not is_neutral)
),

-- The reference equipment speaks for an asset that logs it; rows with no equipment do otherwise.
speakers as (
    select asset_key, max(equipment_key) as equipment_key
    from usable
    where not is_neutral and (equipment_key = 0 or equipment_key = (select reference_key from settings))
    group by asset_key
),

assigned as not materialized (
    select usable.* replace (0 as equipment_key)
    from usable
    semi join speakers using (asset_key, equipment_key)
    where not is_neutral
    union all
    select * replace (0 as equipment_key) from usable where is_neutral
    union all
    select * from usable where equipment_key > 0 and not is_neutral
)

select * from assigned where run_us is not null
union all
select * replace (
    least(end_us, greatest(start_us, max(end_us) over (
        partition by asset_key, equipment_key order by start_us, end_us, row_id
        rows between unbounded preceding and 1 preceding
    ))) as start_us
)
from assigned
where run_us is null
