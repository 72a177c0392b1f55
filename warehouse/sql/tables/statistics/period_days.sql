-- builds: table
-- key: period_key, day
-- One row per period and local day, cut to the period.
with days as (
    select
        *,
        unnest(generate_series(
            make_timestamptz(start_us)::date::timestamp, make_timestamptz(end_us - 1)::date::timestamp, interval 1 day
        )) as midnight
    from periods
    where end_us > start_us
)

select
    period_key, midnight::date as day,
    greatest(start_us, epoch_us(midnight::timestamptz)) as start_us,
    least(end_us, epoch_us((midnight + interval 1 day)::timestamptz)) as end_us
from days
