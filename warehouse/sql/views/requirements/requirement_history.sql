-- builds: public view
-- key: evaluation_id, level, type, asset, requirement
select evaluation_id, period, level, type, asset, unnest(requirements, recursive := true)
from kept_measures
join kept_evaluations using (evaluation_id)
