-- builds: public view
-- key: period, function
from function_hours where level = 'fleet' order by period_key, function
