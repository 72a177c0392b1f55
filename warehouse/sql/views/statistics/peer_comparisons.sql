-- builds: public view
-- key: period, level, type, asset, equipment
select
    *,
    adjusted_p_value <= 0.05 as is_worse,
    case
        when operating_hours = 0 then 'There are no operating hours.'
        when p_value is null then 'It has no peer with operating hours.'
    end as reason
from peer_tests
join subjects using (subject_id)
where is_shown
order by subject_id
