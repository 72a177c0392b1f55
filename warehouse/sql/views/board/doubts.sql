-- builds: public view
-- key: doubt_id
from doubts order by place
