-- builds: public view
-- key: period, cause
from down_time_groups where level = 'fleet' and grouped_by = 'cause' order by period_key, down_hours desc, cause
