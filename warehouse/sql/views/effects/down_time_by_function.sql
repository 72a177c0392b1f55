-- builds: public view
-- key: period, function
from down_time_groups where level = 'fleet' and grouped_by = 'function' order by period_key, down_hours desc, function
