select 100 * operating_us / total_us as percent, 100 * expected_operating_share as expected_percent, period_key
from tallies, settings
where level = 'fleet' and total_us > 0 and abs(operating_us / total_us / expected_operating_share - 1) > 0.25
