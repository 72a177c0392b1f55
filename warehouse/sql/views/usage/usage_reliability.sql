-- builds: public view
-- key: period, level, type, asset, equipment, unit, basis, category
with exposed as (
    select *, nullif(amount, 0) as used
    from event_counts
    join subject_usage using (subject_id)
    join limits_per_hour using (events)
    where is_shown
)

select
    exposed.* replace (
        used * mean_lower as mean_lower,
        used * mean_interval_lower as mean_interval_lower,
        used * mean_interval_upper as mean_interval_upper
    ),
    life_unit as unit, confidence, used / nullif(events, 0) as mean,
    case
        when used is null then 'No usage is logged in this unit.'
        when logging_assets < assets then 'Some assets log none of this unit, though their events count.'
        when events = 0 then 'There was no such event, so the mean has only a lower bound.'
    end as reason
from exposed
cross join settings
order by subject_id, unit, basis, category
