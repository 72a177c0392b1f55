-- builds: public view
-- key: period, asset
from measures where level = 'asset'
