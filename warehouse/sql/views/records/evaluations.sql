select *, evaluation_id = max(evaluation_id) over (partition by period) as is_current
from internal.kept_evaluations
join internal.kept_measures using (evaluation_id)
where level = 'fleet'
order by evaluation_id
