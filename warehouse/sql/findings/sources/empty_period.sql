with logged as (
    select min(logged_us) as first_us, max(logged_us) as last_us from scored
    -- With no log at all, the result is provisional instead.
    having exists (from loads where log_table = 'maintenance')
)

select
    if(first_us is null, 'no_records', null) as wording,
    make_timestamptz(first_us)::date as first_day, make_timestamptz(last_us)::date as last_day,
    period_key
from periods, logged
where end_us > start_us
    and period_key not in (from stated_periods)
    and not exists (
        select 1 from scored where scored.logged_us < periods.end_us and scored.end_us >= periods.start_us
    )
