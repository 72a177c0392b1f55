-- builds: view
-- key: row_id, life_unit, is_reading
-- One row per current operating row and amount or reading of a life unit. A reading that is out of line with
-- two neighbours that agree is taken to be misread.
with logged as (
    select
        row_id, source, asset_key, coalesce(equipment_key, 0) as equipment_key, state = 'neutral' as is_neutral,
        coalesce(plain_name(operating_rows.unit), '') as installed_unit, unnest(amounts, recursive := true)
    from operating_rows
    join loads using (load_id)
    join asset_names on asset_names.name = operating_rows.asset
    left join equipment_names on equipment_names.name = operating_rows.equipment
    anti join (select row_id from repeats where is_repeated) using (row_id)
    where amounts is not null
)

select
    *, from_us is null as is_reading,
    (
        is_reading and lag(amount) over in_order <= lead(amount) over in_order
        and amount not between lag(amount) over in_order and lead(amount) over in_order
    ) is true as is_misread
from logged
window in_order as (
    partition by source, asset_key, equipment_key, installed_unit, life_unit, from_us is null order by to_us, amount
)
