-- builds: table
-- key: tally_id, measure
-- One row per asset, type or fleet and requirement, before any doubt. With no requirement at all, one per measure.
with listed as (
    from (
        select
            unnest(['ao', 'mtbf', 'mttr']) as measure,
            unnest([required_ao, required_mtbf_hours, required_mttr_hours]) as required
        from settings
    )
    qualify required is not null or count(required) over () = 0
)

select
    tally_id, measure, required,
    hours(total_us) as total_hours, hours(down_us) as down_hours, hours(operating_us) as operating_hours,
    failures::double as failures, hours(repair_us) as repair_hours, closed_failures::double as repairs,
    case measure
        when 'ao' then total_us > 0 and instants = 0 and has_durations
        when 'mtbf' then operating_us > 0
        else closed_failures > 0
    end as is_known,
    case measure when 'ao' then ao_lower when 'mtbf' then mtbf_lower_hours else mttr_upper_hours end as bound,
    -- Whole numbers, so that exactly the requirement is met.
    case when is_known and required is not null then case measure
        when 'ao' then (total_us - down_us) * required_denominator >= total_us * required_numerator
        when 'mtbf' then operating_us >= round(required * hour_us())::hugeint * failures
        else repair_us <= round(required * hour_us())::hugeint * closed_failures
    end end as is_met,
    (is_met and case measure
        when 'ao' then bound >= required and (outages >= 3 or has_assumed_mdt)
        when 'mtbf' then bound >= required
        else bound <= required and closed_failures >= 3
    end) is true as is_bounded
from tallies
join bounds using (tally_id)
cross join listed
cross join (select * exclude (bound) from settings)
cross join durations
where level <> 'equipment'
