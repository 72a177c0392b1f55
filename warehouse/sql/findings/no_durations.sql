select
    'This file has no column for an end or for hours, so it gives failures and MTBF but no Ao. '
    || 'If it has one, map it to `ended_at`, `repair_hours` or `delay_hours`.' as message,
    source_file
from loads
where load_id in (select row_id >> 32 from scored where is_instant)
