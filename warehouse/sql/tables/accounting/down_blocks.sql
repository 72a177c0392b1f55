-- One row per asset, cell of a period, and block in scope in which outages began: their down time in the cell.
select
    asset_key, cell_us, (outage_us >> 44) * (1::bigint << 44) as block_us,
    sum(end_us - start_us)::bigint as down_us,
    sum(spell_pieces.preventive_us - work_us)::bigint as corrective_us,
    sum(end_us - spell_pieces.preventive_us)::bigint as preventive_us
from spell_pieces
join block_scope using (asset_key)
semi join period_cells using (cell_us)
where equipment_key = 0 and outage_us >= since_us and outage_us >= (select min(since_us) from block_scope)
group by all
