-- builds: public view
-- key: period, level, type, asset, equipment
select
    *,
    trend_of(adjusted_p_value, laplace_score) as trend,
    case
        when operating_hours = 0 then 'There are no operating hours.'
        when p_value is null then 'A test for trend needs at least 4 failures of assets with operating hours.'
        when beta is null then 'Every failure came after the last operating hour, so no power law fits.'
        when scale_hours is null then 'The fitted scale is too large or too small to store.'
    end as reason
from trend_tests
join subjects using (subject_id)
cross join settings
where is_shown
order by subject_id
