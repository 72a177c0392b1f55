-- One row per period and refused cell or file that may affect it.
select period_key, rejects.* exclude (start_us, end_us)
from rejects
cross join periods
where is_file or (
    rejects.start_us < periods.end_us and (rejects.end_us > periods.start_us or rejects.start_us >= periods.start_us)
)
