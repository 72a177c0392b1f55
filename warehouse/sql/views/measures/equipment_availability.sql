-- builds: public view
-- key: period, asset, equipment
from all_measures where level = 'equipment' order by period_key, asset_key, equipment_key
