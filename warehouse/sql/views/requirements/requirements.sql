-- builds: public view
-- key: period, level, type, asset, equipment, requirement
with planned as (
    select
        verdicts.* replace (
            if(is_whole_ao and is_known, of_ao.confidence_met, verdicts.confidence_met) as confidence_met,
            case when is_known or not (is_listed_requirement or is_whole_ao) then coalesce(clean_hours, clean) end as clean,
            case when is_known then coalesce(projected_hours, projected) end as projected
        ),
        subject_id, subjects.type as subject_type
    from verdicts
    join subjects using (tally_id)
    left join (select * exclude (measure), true as is_whole_ao from requirement_limits) as of_ao using (subject_id, is_whole_ao)
)

select
    planned.* replace (subject_type as type),
    null as equipment,
    if(coalesce(unit, 'hours') = 'hours', clean, null) as more_clean_hours,
    if(coalesce(unit, 'hours') = 'hours', projected, null) as more_projected_hours,
    if(form = 'between', clean, null) as more_clean_usage,
    if(form = 'between', projected, null) as more_projected_usage,
    case when has_changed then frozen.verdict when not has_changed then planned.verdict end as frozen_verdict,
    case
        when unmatched is not null then 'What it is narrowed to matches nothing in the program or the logs.'
        when not is_known then case
            when is_whole_ao then 'Ao is unknown: there are no hours, or some down times are not recorded.'
            when form = 'share' then 'There are no hours, or some down times are not recorded.'
            when form in ('between', 'ratio') and usage = 0
                then if(unit = 'hours', 'There are no operating hours.', 'No usage is logged in this unit.')
            when form = 'ratio' then 'No record states its labour hours or its crew size.'
            when planned.measure = 'mean_delay_hours' then 'No failure has a known delay.'
            else 'No failure has a known repair time.'
        end
        when planned.verdict = 'met' and has_rejects then 'Nothing is demonstrated while rejected rows or files may affect it.'
        when holding_doubts > 0 then 'Open doubts could change this verdict: the view `doubts` lists them.'
        when form not in ('share', 'between') then case
            when open_records > 0 then 'Nothing is demonstrated while a repair is open.'
            when events < 3 then 'Fewer than 3 repairs demonstrate nothing.'
            when bound is not null then null
            when form = 'percentile' then 'There are too few repairs for a bound on this percentile.'
            when planned.measure in ('mean_delay_hours', 'maintenance_ratio') then 'Every time is zero, which bounds nothing.'
            else 'Every repair time is zero.'
        end
        when form = 'share' and clean is null and events < 3 and planned.verdict <> 'not_met'
            then 'Fewer than 3 outages demonstrate nothing, unless assumed_mdt_hours is stated.'
        when planned.verdict = 'not_met' then 'Going on as it has, the test will never demonstrate this.'
        when projected is null then 'Going on as it has, the test would need over 1,000 times its length.'
        when planned.estimate is null then 'There was no failure, so there is a bound but no estimate.'
    end as reason
from planned
left join frozen_periods using (period_key)
left join (select frozen_subject, requirement as frozen_id, verdict from frozen_requirements) as frozen
    on frozen_subject = subject_of(level, period, asset, planned.type, null) and frozen_id = requirement
order by subject_id, requirement_key
