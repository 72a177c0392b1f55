-- builds: table
-- key: row_id
-- One row per reading of a meter. One that is out of line with the readings on both sides, which agree with
-- each other, is misread. Where either of two could be, it is taken to be the higher.
with readings as (
    select
        *,
        coalesce(end_us, start_us) as read_us,
        lag(meter) over in_order as before, lead(meter) over in_order as after, lag(meter, 2) over in_order as before_that
    from current_operating_rows
    where meter is not null
    window in_order as (partition by source, asset_key, equipment_key, unit order by coalesce(end_us, start_us), meter)
)

select
    row_id, source, asset_key, equipment_key, unit, is_neutral, hours, meter, read_us,
    corrected('misread_meter') and (
        before <= after and (meter > after or (meter < before and (before_that <= meter) is not true))
    ) is true as is_misread,
    greatest(meter - after, before - meter) as out_by_hours
from readings
