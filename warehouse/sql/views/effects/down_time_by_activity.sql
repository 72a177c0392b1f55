-- builds: public view
-- key: period, activity
from down_time_activities where level = 'fleet' order by period_key, down_hours desc, activity
