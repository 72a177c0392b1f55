-- builds: public view
-- key: period, asset, month
from months where asset is not null
