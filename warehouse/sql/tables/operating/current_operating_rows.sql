-- builds: view
-- key: row_id
-- One row per operating row that counts.
select
    operating_rows.row_id, source, asset_key, coalesce(equipment_key, 0) as equipment_key,
    coalesce(if(corrected('operating_units'), plain_name(operating_rows.unit), null), '') as unit,
    state = 'neutral' as is_neutral, hours, meter,
    epoch_us(started_at) as start_us,
    epoch_us(coalesce(pairings.ended_at, operating_rows.ended_at)) as end_us
from operating_rows
join loads using (load_id)
join asset_names on asset_names.name = operating_rows.asset
left join equipment_names on equipment_names.name = operating_rows.equipment
left join pairings on pairings.row_id = operating_rows.row_id
anti join (select row_id from repeats where is_repeated) as gone on gone.row_id = operating_rows.row_id
where coalesce(pairings.role, 'start') = 'start'
