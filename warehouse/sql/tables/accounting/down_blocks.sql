-- builds: table
-- key: asset_key, cell_us, block_us
-- since: block_us
-- One row per asset, cell of a period, and block in which outages began: their down time in the cell.
select
    asset_key, cell_us, block_start(outage_us) as block_us,
    sum(end_us - start_us)::bigint as down_us,
    sum(spell_pieces.preventive_us - work_us)::bigint as corrective_us,
    sum(end_us - spell_pieces.preventive_us)::bigint as preventive_us
from spell_pieces
semi join period_cells using (cell_us)
where equipment_key = 0
group by all
