select if(is_down, 'down', null) as wording, row_id
from scored
where is_open and score <> 'no_test'
