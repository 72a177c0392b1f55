-- builds: public view
-- key: period, level, type, asset, equipment
select
    *,
    mean_hours as mttr_hours,
    1 / nullif(mean_hours, 0) as repair_rate_per_hour,
    1 / mttr_interval_upper_hours as repair_rate_interval_lower_per_hour,
    1 / mttr_interval_lower_hours as repair_rate_interval_upper_per_hour,
    case
        when repairs = 0 then 'No failure has a known repair time.'
        when mean_hours = 0 then 'Every repair time is zero.'
        when open_repairs > 0 then 'Open repairs are left out, and may prove long.'
    end as reason
from repair_limits
join subjects using (subject_id)
cross join settings
where is_shown
order by subject_id
