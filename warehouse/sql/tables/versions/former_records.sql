-- builds: table
-- key: row_id
-- One row per version of a maintenance record that no longer counts: it has left its file, or another has taken
-- its place (`kept_row_id`). An asset that the logs no longer name has no key.
with left_file as (
    select
        former_rows.* replace (coalesce(assets.asset, former_rows.asset) as asset),
        assets.asset_key, assets.type as asset_type, function, is_listed is true as is_listed,
        (spare_units > 0) is true as is_redundant, source, source_file
    from former_rows
    join (from loads where log_table = 'maintenance') using (load_id)
    cross join settings
    left join asset_names on asset_names.name = former_rows.asset
    left join assets on assets.asset_key = asset_names.asset_key
    left join equipment_names on equipment_names.name = former_rows.equipment
    left join equipment on equipment.equipment_key = equipment_names.equipment_key
    where event is distinct from 'end' and (assets.asset_key is not null or not has_register)
)

from left_file
union all by name
select named_rows.*, kept_row_id, is_same_run
from named_rows
join (from repeats where is_repeated and is_different) using (row_id)
where event is distinct from 'end'
