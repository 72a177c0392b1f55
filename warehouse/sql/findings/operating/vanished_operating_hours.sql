select fsum(run_hours) as hours, source_file, period_key, asset_key, fsum(run_hours) as usage_at_stake
from vanished_operating_rows as gone
join periods on gone.start_us < periods.end_us and gone.end_us > periods.start_us
where run_hours > 0
group by source_file, period_key, asset_key
