-- builds: public view
-- key: period
from capabilities where level = 'fleet' order by period_key
