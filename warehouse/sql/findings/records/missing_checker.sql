select row_id
from maintenance_rows
semi join (select distinct load_id from maintenance_rows where checker is not null) using (load_id)
semi join scored using (row_id)
where checker is null
