-- builds: public view
-- key: period, level, type, asset, equipment, unit
select
    *, life_unit as unit, scale_hours as scale, final_mtbf_hours as final_mean,
    trend_of(adjusted_p_value, laplace_score) as trend,
    case when p_value is null then 'A test for trend needs at least 4 failures of assets that log this unit.' end as reason
from usage_trend_tests
join subjects using (subject_id)
semi join subject_usage using (subject_id, life_unit)
cross join settings
where is_shown
order by subject_id, unit
