-- One row per asset, cell of a period, and block in scope: the failures and instants that start there.
select
    asset_key, cell_us, (logged_us >> 44) * (1::bigint << 44) as block_us,
    count(*) filter (is_failure) as failures,
    count(*) filter (is_instant and is_down) as instants
from scored
join block_scope using (asset_key)
join service_times as piece using (asset_key)
semi join period_cells using (cell_us)
where piece.bucket = logged_us >> 41 and logged_us >= piece.start_us and logged_us < piece.end_us
    and (is_failure or is_instant) and logged_us >= since_us and logged_us >= (select min(since_us) from block_scope)
group by all
