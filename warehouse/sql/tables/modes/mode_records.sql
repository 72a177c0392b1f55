-- builds: view
-- key: period_key, row_id
-- One row per period and corrective record of a known mode that starts in it. One after its fix is a recurrence.
select
    period_key, row_id, asset_key, mode_key, logged_us, is_failure,
    (logged_us >= installed_us) is true as is_recurrence
from record_modes
join modes using (mode_key)
join scored using (row_id)
join period_assets as served using (asset_key)
where score not in ('non_failure', 'no_test') and logged_us >= served.start_us and logged_us < served.end_us
