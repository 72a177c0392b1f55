-- builds: public view
-- key: period, method
from assessments
