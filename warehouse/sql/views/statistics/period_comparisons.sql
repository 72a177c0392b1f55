-- builds: public view
-- key: period, level, type, asset, equipment, earlier_period, measure
select
    later.*, changes.* exclude (subject_id), earlier.period as earlier_period, confidence,
    case
        when adjusted_p_value > 0.05 then 'none'
        when adjusted_p_value is not null then case when value > earlier_value then 'worse' else 'better' end
    end as change,
    case
        when value is null or earlier_value is null then 'A period has no hours to divide by, or unknown down times.'
        when measure = 'down_time' and p_value is null then 'Each period needs an outage.'
        when p_value is null then 'Neither period has a failure.'
        when ratio is null then 'The earlier period has no failure, so the ratio has only a lower limit.'
    end as reason
from period_changes as changes
join subjects as later using (subject_id)
join subjects as earlier on earlier.subject_id = earlier_id
cross join settings
order by later.subject_id, earlier_id, measure
