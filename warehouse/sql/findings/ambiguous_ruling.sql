select matches, ruling_row_id as row_id
from ruling_targets
where matches > 1
