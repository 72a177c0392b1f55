select
    format(
        'This record has the same equipment and fault as {}, and starts within 10 minutes of it. Both count.', other_id
    ) as message,
    row_id
from lookalikes
