with logged as (
    select min(logged_us) as first_us, max(logged_us) as last_us from scored
    -- With no log at all, the result is provisional instead.
    having exists (from loads where log_table = 'maintenance')
)

select
    if(
        first_us is null,
        'The maintenance logs hold no record that was accepted, so every hour counts as up.'
            || ' Check that they are the filled-in ones, and look for rejected rows.',
        format(
            'No maintenance record touches this period: they run from {} to {}. Check its dates, and that its logs are in.',
            make_timestamptz(first_us)::date, make_timestamptz(last_us)::date
        )
    ) as message,
    period_key
from periods, logged
where end_us > start_us
    and not exists (
        select 1 from scored where scored.logged_us < periods.end_us and scored.end_us >= periods.start_us
    )
