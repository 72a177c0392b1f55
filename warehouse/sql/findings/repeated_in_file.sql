select row_id
from repeats
where is_twice_in_file
