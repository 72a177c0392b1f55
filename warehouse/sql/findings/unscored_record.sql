select 'No rule matches this record. It counts as a failure until a rule or a ruling scores it.' as message, row_id
from scored
where score = 'unscored'
