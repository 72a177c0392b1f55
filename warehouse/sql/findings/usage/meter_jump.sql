-- A first or last reading, or one beside a reset, lacks the neighbour that would show it to be misread.
-- So its rise is compared with the meter's other rises.
with rises as (
    select
        source, asset_key, readings.equipment_key, readings.unit, row_id, start_us, end_us, run_us,
        greatest(end_us - start_us, day_us()) as span_us,
        (lag(run_us) over in_order >= 0 and lead(run_us) over in_order >= 0) is not true as is_at_edge
    from meter_readings as readings
    join operating_spans using (row_id, asset_key)
    where readings.hours is null and not readings.is_neutral
    window in_order as (partition by source, asset_key, readings.equipment_key, readings.unit order by end_us, meter)
),

meters as (
    select
        source, asset_key, equipment_key, unit, sum(run_us) as all_run_us, sum(span_us) as all_span_us,
        max(run_us / span_us, 2)[2] as second_rate
    from rises
    where run_us >= 0
    group by source, asset_key, equipment_key, unit
    having count(*) >= 4
),

compared as (
    select *, (all_run_us - run_us) / (all_span_us - span_us) * span_us as usual_us
    from rises
    join meters using (source, asset_key, equipment_key, unit)
    where is_at_edge and run_us / span_us > 2 * second_rate
)

select
    hours(run_us) as hours, hours(usual_us) as usual_hours, row_id, asset_key, start_us as from_us, end_us as to_us,
    hours(run_us - usual_us) as usage_at_stake
from compared
semi join (from running_spans where equipment_key = 0) using (row_id)
where usual_us > 0 and run_us > 4 * usual_us
