select if(is_start_date_only or is_end_date_only, 'dates_alone', null) as wording, row_id
from maintenance_rows
semi join (select row_id from scored where is_mismatched) using (row_id)
