-- builds: table
-- key: period_key, asset_key, equipment_key, outage_us
-- since: outage_us
-- One row per period and outage, of an asset (equipment key 0) or of one of its equipment.
-- `outage_us` is when it began, perhaps before the period; the lengths are those within the period.
select
    period_key, asset_key, equipment_key, outage_us,
    sum(end_us - start_us)::bigint as down_us,
    sum(spell_pieces.preventive_us - work_us)::bigint as corrective_us,
    sum(end_us - spell_pieces.preventive_us)::bigint as preventive_us
from spell_pieces
join period_cells using (cell_us)
group by all
