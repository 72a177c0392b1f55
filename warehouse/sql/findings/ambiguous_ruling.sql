select
    format('{} records have this id, so the ruling has no effect. Give its `asset` or `source`.', matches) as message,
    ruling_row_id as row_id
from ruling_targets
where matches > 1
