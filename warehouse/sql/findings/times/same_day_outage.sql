-- Together, an asset's outages of one date can have lasted that day.
select row_id, 24 / count(*) over (partition by asset_key, logged_us) as hours_at_stake
from scored
semi join (select row_id from maintenance_rows where is_start_date_only and event is not null) using (row_id)
where is_down and end_us = start_us
