-- builds: public view
-- key: equipment
from predicted_equipment
