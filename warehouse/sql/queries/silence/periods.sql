-- One row per period that has begun, and whether any record touches it.
select
    period_key, start_us, end_us,
    exists (from scored where logged_us < periods.end_us and scored.end_us >= periods.start_us) as has_records
from periods
where end_us > start_us
order by period_key
