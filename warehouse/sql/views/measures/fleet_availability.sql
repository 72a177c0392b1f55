-- builds: public view
-- key: period
from measures where level = 'fleet'
