-- builds: public view
-- key: period, type
from measures where level = 'type'
