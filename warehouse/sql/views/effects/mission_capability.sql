-- builds: public view
-- key: period, asset
from capabilities where level = 'asset' order by period_key, asset_key
