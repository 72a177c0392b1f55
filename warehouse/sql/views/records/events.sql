-- builds: public view
-- key: source, asset, record_id
select
    records.* replace (coalesce(assigned_modes.failure_mode, records.failure_mode) as failure_mode),
    scored.score, scored.rule, scored.is_down, scored.is_failure, scored.is_open, scored.charge,
    make_timestamptz(start_us) as counted_from,
    case when not is_open then make_timestamptz(end_us) end as counted_until,
    case when not (is_open or is_instant) then hours(end_us - work_us) end as counted_repair_hours,
    case when not (is_open or is_instant) then hours(work_us - start_us) end as counted_delay_hours
from records
join scored using (row_id)
left join assigned_modes using (row_id)
