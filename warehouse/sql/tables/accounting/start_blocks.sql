-- builds: table
-- key: asset_key, cell_us, block_us
-- since: block_us
-- One row per asset, cell of a period, and block: the failures and instants that start there.
select
    asset_key, cell_us, block_start(logged_us) as block_us,
    count(*) filter (is_failure) as failures,
    count(*) filter (is_instant and is_down) as instants
from scored
join service_times as piece using (asset_key)
semi join period_cells using (cell_us)
where piece.bucket = bucket_of(logged_us) and logged_us >= piece.start_us and logged_us < piece.end_us
    and (is_failure or is_instant)
group by all
