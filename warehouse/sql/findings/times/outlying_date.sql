-- A stray may belong whole years away, if that puts it near the others of its file, or else anywhere among them.
with shifted as (
    select
        *,
        round(((others_from_us + others_to_us) / 2 - logged_us) / day_us() / 365.25)::integer as years,
        epoch_us(make_timestamptz(logged_us) + to_years(years)) as meant_us,
        years <> 0 and meant_us between others_from_us - 60 * day_us() and others_to_us + 60 * day_us() as is_year_slip
    from stray_dates
),

placed as (
    select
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
