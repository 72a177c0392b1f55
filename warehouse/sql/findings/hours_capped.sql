select hours(max(run_us)) as logged_hours, hours(min(up_us)) as up_hours, row_id
from span_totals
where run_us > up_us
group by row_id
