-- builds: public view
-- key: evaluation_id, asset
from kept_measures join kept_evaluations using (evaluation_id) where level = 'asset'
