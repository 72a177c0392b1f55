-- builds: table
-- key: row_id
-- One row per current operating row that covers some time. `run_us` is NULL for a true interval,
-- and negative where a meter went back.
select row_id, asset_key, equipment_key, unit, is_neutral, start_us, end_us, whole_us(hours) as run_us
from current_operating_rows
where end_us is not null and (hours is not null or meter is null)
union all
select
    row_id, asset_key, equipment_key, unit, is_neutral, lag(read_us) over in_order as start_us, read_us,
    whole_us(meter - lag(meter) over in_order)
from meter_readings
where not is_misread
window in_order as (partition by source, asset_key, equipment_key, unit order by read_us, meter)
qualify hours is null and lag(read_us) over in_order is not null
