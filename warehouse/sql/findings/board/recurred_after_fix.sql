select
    mode, count(*) as count, installed_on::varchar as day, if(status = 'verified', 'verified', null) as wording,
    period_key, arg_min(row_id, (logged_us, row_id)) as row_id
from mode_records
join modes using (mode_key)
where is_recurrence
group by period_key, mode, installed_on, status
