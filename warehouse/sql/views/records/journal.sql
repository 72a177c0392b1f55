-- builds: public view
-- key: entry_id
from journal
