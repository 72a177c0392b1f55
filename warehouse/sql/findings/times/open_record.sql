select case when is_said_open then 'status' when is_down then 'down' end as wording, row_id
from scored
where is_open and score <> 'no_test'
