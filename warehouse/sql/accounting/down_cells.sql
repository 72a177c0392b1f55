-- One row per asset and cell in scope with down time.
select
    asset_key, cell_us,
    sum(end_us - start_us)::bigint as down_us,
    sum(spell_pieces.preventive_us - work_us)::bigint as corrective_us,
    sum(end_us - spell_pieces.preventive_us)::bigint as preventive_us
from spell_pieces
where equipment_key = 0
group by all
