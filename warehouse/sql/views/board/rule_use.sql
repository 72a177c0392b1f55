-- builds: public view
-- key: rule
from rule_use
