-- A slip in an interval's end makes it swallow the runs after it, and all the idle time between them.
with runs as (
    select
        row_id, asset_key, start_us, end_us, end_us - start_us as length_us,
        median(length_us) over of_runner as usual_us,
        lead(start_us, 3) over (of_runner order by start_us, row_id) as third_next_us
    from operating_spans
    where run_us is null and not is_neutral
    window of_runner as (partition by asset_key, equipment_key, unit)
    qualify length_us > 10 * usual_us and (third_next_us < end_us or length_us >= 364 * day_us())
)

select
    hours(length_us) as hours, hours(usual_us) as usual_hours, row_id, period_key,
    hours(least(runs.end_us, periods.end_us) - greatest(runs.start_us + usual_us, periods.start_us)) as usage_at_stake
from runs
semi join (from running_spans where equipment_key = 0) using (row_id)
join periods on runs.start_us + usual_us < periods.end_us and runs.end_us > periods.start_us
