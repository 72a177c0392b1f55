-- builds: public view
-- key: period, level, type, asset, equipment, basis, category
with exposed as (
    select *, nullif(operating_hours, 0) as hours
    from event_counts
    join limits_per_hour using (events)
    where is_shown
)

select
    exposed.*, confidence,
    hours / nullif(events, 0) as mean_hours,
    hours * mean_lower as mean_lower_hours,
    hours * mean_interval_lower as mean_interval_lower_hours,
    hours * mean_interval_upper as mean_interval_upper_hours,
    events / hours as rate_per_hour,
    rate_interval_lower / hours as rate_interval_lower_per_hour,
    rate_interval_upper / hours as rate_interval_upper_per_hour,
    case
        when hours is null then 'There are no operating hours.'
        when events = 0 then 'There was no such event, so the mean has only a lower bound.'
        when basis = 'charge' and category is null then 'No rule or ruling names the cause of these failures.'
    end as reason
from exposed
cross join settings
order by subject_id, basis, category
