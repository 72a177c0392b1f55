select
    format(
        'The asset is logged as running for {:.2f} h in which it was down. Those hours count as down.',
        down_us / 3.6e9
    ) as message,
    row_id
from span_totals
where run_us is null and equipment_key = 0 and down_us > 0
