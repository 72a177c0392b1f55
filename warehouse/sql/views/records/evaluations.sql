-- builds: public view
-- key: evaluation_id
select *, evaluation_id = max(evaluation_id) over (partition by period) as is_current
from kept_evaluations
join kept_measures using (evaluation_id)
where level = 'fleet'
order by evaluation_id
