select other_id, row_id
from lookalikes
