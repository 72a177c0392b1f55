-- builds: public view
-- key: period, level, type, asset, equipment, measure
with judged as (
    select
        subjects.period, subjects.level, subjects.type, subjects.asset, subjects.equipment, subject_id, measure, required,
        held is not null as is_held, len(other_reasons) > 0 or is_held as is_provisional, confidence, is_measurable, subjects.outages, subjects.operating_hours, repairs, open_repairs,
        case measure when 'ao' then measures.ao when 'mtbf_hours' then mtbf_hours else mttr_hours end as estimate,
        case measure when 'ao' then ao_lower when 'mtbf_hours' then mtbf_lower_hours else mttr_upper_hours end as limit_value,
        measures.verdict as ao_verdict,
        case measure when 'ao' then is_measurable when 'mtbf_hours' then operating_us > 0 else repairs > 0 end as is_known,
        -- Whole microseconds, so that exactly the requirement is met.
        case measure
            when 'mtbf_hours' then operating_us >= round(required * hour_us())::hugeint * tallies.failures
            else repair_us <= round(required * hour_us())::hugeint * closed_failures
        end as is_met,
        case measure
            when 'mtbf_hours' then limit_value >= required
            else limit_value <= required and repairs >= 3 and open_repairs = 0
        end as is_bounded,
        measures.rejected_rows + refused_files > 0 as has_rejects,
        confidence_met as any_confidence, clean_hours, projected_hours
    from requirement_limits
    join subjects using (subject_id)
    join repair_limits using (subject_id)
    join measures using (tally_id)
    join tallies using (tally_id)
    left join (select distinct tally_id, if(measure = 'ao', 'ao', measure || '_hours') as measure, true as held from holds)
        using (tally_id, measure)
)

select
    *,
    limit_value as bound,
    case
        when not is_known then null
        when measure = 'ao' then ao_verdict
        when not is_met then 'not_met'
        when is_bounded and not has_rejects and not is_held then 'demonstrated'
        else 'met'
    end as verdict,
    case when is_known then any_confidence end as confidence_met,
    case when is_measurable or measure <> 'ao' then clean_hours end as more_clean_hours,
    case when is_known then projected_hours end as more_projected_hours,
    case
        when not is_known then case measure
            when 'ao' then 'Ao is unknown: there are no hours, or some down times are not recorded.'
            when 'mtbf_hours' then 'There are no operating hours.'
            else 'No failure has a known repair time.'
        end
        when verdict = 'met' and has_rejects then 'Nothing is demonstrated while rejected rows or files bear on it.'
        when is_held then 'Open doubts could change this verdict: the view `doubts` lists them.'
        when measure = 'mttr_hours' then case
            when open_repairs > 0 then 'Nothing is demonstrated while a repair is open.'
            when repairs < 3 then 'Fewer than 3 repairs demonstrate nothing.'
            when limit_value is null then 'Every repair time is zero.'
        end
        when measure = 'ao' and clean_hours is null and outages < 3 and verdict <> 'not_met'
            then 'Fewer than 3 outages demonstrate nothing, unless assumed_mdt_hours is stated.'
        when verdict = 'not_met' then 'Going on as it has, the test will never demonstrate this.'
        when projected_hours is null then 'Going on as it has, the test would need over 1,000 times its length.'
        when estimate is null then 'There was no failure, so there is a bound but no estimate.'
    end as reason
from judged
order by subject_id, measure
