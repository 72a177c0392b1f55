select
    'This record is in its file more than once, and counts once. '
    || 'If the rows are separate events, set `keep_repeats = true` on the source.' as message,
    row_id
from repeats
where is_twice_in_file
