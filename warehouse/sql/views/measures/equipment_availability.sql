-- builds: public view
-- key: period, asset, equipment
from measures where level = 'equipment'
