select
    'A different version of this record came in the same run. This one does not count: '
    || 'a closed version beats an open one, then the longer stands.' as message,
    row_id
from repeats
where is_different and is_same_run
