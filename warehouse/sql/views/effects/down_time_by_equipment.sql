-- builds: public view
-- key: period, equipment
from down_time_groups where level = 'fleet' and grouped_by = 'equipment' order by period_key, down_hours desc, equipment
