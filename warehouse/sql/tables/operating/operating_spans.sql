-- builds: table
-- key: row_id
-- One row per current operating row that covers some time. `run_us` is NULL for a true interval,
-- and negative where a meter went back.
with current_rows as not materialized (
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
),

readings as (
    select *, coalesce(end_us, start_us) as read_us from current_rows where meter is not null
)

select row_id, asset_key, equipment_key, unit, is_neutral, start_us, end_us, whole_us(hours) as run_us
from current_rows
where end_us is not null and (hours is not null or meter is null)
union all
select
    row_id, asset_key, equipment_key, unit, is_neutral, lag(read_us) over in_order as start_us, read_us,
    whole_us(meter - lag(meter) over in_order)
from readings
window in_order as (partition by source, asset_key, equipment_key, unit order by read_us, meter)
qualify hours is null and lag(read_us) over in_order is not null
