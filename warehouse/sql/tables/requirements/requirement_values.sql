-- builds: table
-- key: requirement_key, period_key, asset_key, row_id, outage
-- One row per requirement, period, and record or outage that it counts, with its hours. NULL is unknown.
select
    requirement_key, period_key, asset_key, row_id, whole_us(value_hours) as value_us, is_open,
    if(is_closed, work_hours, null) as work_hours
from requirement_records
join (select period_key, asset_key, start_us as first_us, end_us as last_us from period_assets) using (asset_key)
where form <> 'share' and is_counted and is_within and logged_us >= first_us and logged_us < last_us
union all by name
select * exclude (lost_us), lost_us::bigint as value_us from requirement_outages
