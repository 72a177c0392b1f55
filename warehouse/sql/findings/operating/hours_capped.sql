-- Hours that fit the span are at most a little over. Those that do not are a slip, of unknown size.
select
    hours(max(run_us)) as logged_hours, hours(min(up_us)) as up_hours, row_id,
    hours(coalesce(max(up_us) filter (equipment_key = 0 and not is_neutral and run_us > end_us - start_us), 0))
        as usage_at_stake
from span_totals
where run_us > up_us
group by row_id
