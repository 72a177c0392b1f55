select max(run_us) / 3.6e9 as logged_hours, min(up_us) / 3.6e9 as up_hours, row_id
from span_totals
where run_us > up_us
group by row_id
