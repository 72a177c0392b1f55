-- builds: public view
-- key: period, month
from months where asset is null
