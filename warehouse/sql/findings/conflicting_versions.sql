select row_id
from repeats
where is_different and is_same_run
