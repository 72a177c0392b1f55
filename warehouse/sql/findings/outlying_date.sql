with quartiles as (
    -- Of a very few dates, a quartile may be the outlier itself.
    select
        if(count(*) > 4, quantile_disc(logged_us, 0.25), quantile_disc(logged_us, 0.5)) as low_us,
        if(count(*) > 4, quantile_disc(logged_us, 0.75), quantile_disc(logged_us, 0.5)) as high_us
    from scored
    where fingerprint % (select (count(*) // 50000 + 1)::ubigint from scored) = 0
    having count(*) >= 3
),

fences as (
    select low_us - reach_us as low_us, high_us + reach_us as high_us
    from (select *, greatest(3 * (high_us - low_us), 270 * day_us()) as reach_us from quartiles)
),

dated as (
    select row_id, logged_us from scored union all select row_id, start_us from operating_spans
)

select make_timestamptz(logged_us)::date as day, row_id
from dated, fences
where (logged_us < low_us or logged_us > high_us)
    and not exists (select 1 from periods where logged_us >= start_us and logged_us < planned_end_us)
