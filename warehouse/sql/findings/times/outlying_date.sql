-- A stray may belong whole years away, if that puts it near the others of its file, or else anywhere among them.
-- Beside a log of a whole year, a day of January fits at either end.
with near as (
    select row_id, epoch_us(make_timestamptz(logged_us) + to_years(years)) as meant_us
    from (
        select *, floor(((others_from_us + others_to_us) / 2 - logged_us) / day_us() / 365.25)::integer + unnest([0, 1]) as years
        from stray_dates
    )
    where years <> 0 and meant_us between others_from_us - 60 * day_us() and others_to_us + 60 * day_us()
),

shifted as (
    select *, meant_us is not null as is_year_slip from stray_dates left join near using (row_id)
),

placed as (
    select distinct
        row_id, shifted.logged_us, period_key, asset_key, periods.start_us as from_us, periods.end_us as to_us,
        -- A record that reaches the period counts there already.
        (scored.start_us >= periods.end_us or scored.end_us <= periods.start_us) is true as is_missed,
        if(is_missed and is_down, hours(least(scored.end_us - scored.start_us, to_us - from_us)), 0) as hours_at_stake,
        (is_missed and is_failure)::integer as failures_at_stake
    from shifted
    left join scored using (row_id)
    left join periods
        on if(is_year_slip, meant_us, others_from_us) < periods.end_us
        and if(is_year_slip, meant_us, others_to_us) >= periods.start_us
        and not (shifted.logged_us >= periods.start_us and shifted.logged_us < planned_end_us)
)

select
    make_timestamptz(logged_us)::date as day, row_id, period_key, asset_key, from_us, to_us, hours_at_stake,
    failures_at_stake
from placed
where period_key is not null or not exists (from periods where logged_us >= start_us and logged_us < planned_end_us)
qualify period_key is not null or count(period_key) over (partition by row_id) = 0
