-- builds: table
-- key: period_key, asset_key, equipment_key, outage_us
-- since: outage_us
-- One row per period and outage, of an asset (equipment key 0) or of one of its equipment.
-- `outage_us` is when it began, perhaps before the period; the lengths are those within the period.
with clipped as not materialized (
    select
        period_key, asset_key, equipment_key, outage_us, is_whole_outage,
        least(greatest(columns('^(from|work|preventive|to)_us$'), start_us), end_us)
    from (select * exclude (start_us, end_us), start_us as from_us, end_us as to_us from spells)
    join (from period_assets anti join neutral_times using (asset_key)) using (asset_key)
    where from_us < end_us and to_us > start_us
),

parts as (
    select * exclude (is_whole_outage) from clipped where not is_whole_outage
    union all by name
    select period_key, asset_key, equipment_key, outage_us, start_us as from_us, work_us, preventive_us, end_us as to_us
    from spell_pieces
    semi join neutral_times using (asset_key)
    join period_cells using (cell_us)
)

-- Most outages are one spell with no neutral time to cut it, and need no adding up.
select
    period_key, asset_key, equipment_key, outage_us, to_us - from_us as down_us, preventive_us - work_us as corrective_us,
    to_us - preventive_us as preventive_us
from clipped
where is_whole_outage
union all
select
    period_key, asset_key, equipment_key, outage_us, sum(to_us - from_us)::bigint, sum(preventive_us - work_us)::bigint,
    sum(to_us - preventive_us)::bigint
from parts
group by all
