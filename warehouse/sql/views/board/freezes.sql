-- builds: public view
-- key: period, frozen_at
from freezes
