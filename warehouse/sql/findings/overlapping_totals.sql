select distinct row_id
from running_spans
where not is_neutral and end_us > start_us
qualify start_us < max(end_us) over (
    partition by asset_key, equipment_key order by start_us, row_id rows between unbounded preceding and 1 preceding
)
