select row_id
from scored
where score = 'unscored'
