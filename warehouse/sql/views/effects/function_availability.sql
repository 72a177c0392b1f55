-- builds: public view
-- key: period, asset, function
from function_hours where level = 'asset' order by period_key, asset_key, function
