select
    'The hours written on this record do not fit the time from its start to its end. '
    || if(is_start_date_only or is_end_date_only, 'With dates alone, the hours are used.', 'The clock is used.')
        as message,
    row_id
from maintenance_rows
semi join (select row_id from scored where is_mismatched) using (row_id)
