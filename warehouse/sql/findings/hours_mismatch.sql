select
    'The hours written on this record do not fit the time from its start to its end. The clock is used.' as message,
    row_id
from scored
where is_mismatched
