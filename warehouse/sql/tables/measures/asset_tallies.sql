-- builds: table
-- key: period_key, asset_key, equipment_key
-- One row per period, asset and equipment (key 0 is the asset itself): its microseconds and counts.
with asset_hours as (
    select
        period_key, asset_key, sum(columns('^(total_us|neutral_us|operating_us|instants)$'))::bigint
    from asset_cells
    join period_cells using (cell_us)
    group by all
),

outage_tallies as (
    select
        period_key, asset_key, equipment_key, count(*) as outages,
        sum(columns('^(down|corrective|preventive)_us$'))::bigint
    from outages
    group by all
),

record_parts as not materialized (
    -- With no neutral time to cut it, a record has one part in a period.
    select
        period_key, scored.*, logged_us >= served.start_us as is_start,
        greatest(0, least(scored.end_us, served.end_us) - greatest(scored.start_us, served.start_us)) as counted_us
    from scored
    join (from period_assets anti join neutral_times using (asset_key)) as served using (asset_key)
    where score <> 'no_test' and logged_us < served.end_us and scored.end_us >= served.start_us
    union all by name
    select period_key, record_pieces.* exclude (cell_us, piece_us)
    from record_pieces
    semi join neutral_times using (asset_key)
    join period_cells using (cell_us)
),

-- Equipment key 0 here is the records that name no equipment.
record_tallies as (
    select
        period_key, asset_key, equipment_key,
        sum(is_start::integer)::bigint as records,
        sum((is_start and score <> 'non_failure')::integer)::bigint as corrective_records,
        sum((is_start and is_failure)::integer)::bigint as failures,
        sum((is_closed_failure and not has_blank_repair)::integer)::bigint as closed_failures,
        sum((is_closed_failure and has_blank_repair)::integer)::bigint as blank_repair_failures,
        sum((is_start and is_instant)::integer)::bigint as instants,
        sum(case when is_closed_failure then end_us - work_us else 0 end) as repair_us,
        sum(case when is_closed_failure then work_us - start_us else 0 end) as waiting_us,
        sum(counted_us) as summed_us,
        sum(case when is_down then counted_us else 0 end) as summed_down_us
    from (select *, is_start and is_failure and not is_open and not is_instant as is_closed_failure from record_parts)
    group by all
),

unsettled as (
    select
        period_key, asset_key, equipment_key,
        count(*) filter (score = 'unscored') as unscored_records,
        count(*) filter (is_open) as open_records
    from scored
    join period_assets as served using (asset_key)
    where (score = 'unscored' or (is_open and score <> 'no_test'))
        and logged_us < served.end_us and (scored.end_us > served.start_us or logged_us >= served.start_us)
    group by all
),

by_equipment as (
    select * from record_tallies full join unsettled using (period_key, asset_key, equipment_key)
),

counts as (
    select * exclude (summed_down_us) from by_equipment where equipment_key > 0
    union all by name
    select
        period_key, asset_key, 0 as equipment_key, sum(summed_down_us) as summed_us,
        sum(columns('records|failures'))::bigint, sum(columns('repair_us|waiting_us'))
    from by_equipment
    group by all
),

equipment_running as (
    select period_key, asset_key, equipment_key, sum(operating_us)::bigint as logged_us
    from running_cells
    join period_cells using (cell_us)
    where equipment_key > 0
    group by all
),

subjects as (
    select period_key, asset_key, equipment_key
    from period_assets
    cross join equipment
    where equipment_key = 0 or is_listed
    union
    select period_key, asset_key, equipment_key from counts
    union
    select period_key, asset_key, equipment_key from equipment_running
)

select
    period_key, asset_key, equipment_key,
    greatest(asset_hours.total_us, down_us) as total_us,
    asset_hours.neutral_us,
    least(
        greatest(asset_hours.total_us - coalesce(down_us, 0), 0),
        case
            when equipment_key > 0 and logged_runners.asset_key is not null then coalesce(logged_us, 0)
            when duty_cycle = 1 then asset_hours.operating_us
            else round(asset_hours.operating_us * duty_cycle)::bigint
        end
    ) as operating_us,
    coalesce(columns('^(outages|down_us|corrective_us|preventive_us|summed_us|repair_us|waiting_us)$|records|failures'), 0),
    case when equipment_key = 0 then asset_hours.instants else coalesce(counts.instants, 0) end as instants,
    coalesce(own.rejected_rows, 0) + coalesce(anyone.rejected_rows, 0) as rejected_rows
from subjects
join asset_hours using (period_key, asset_key)
join equipment using (equipment_key)
left join outage_tallies using (period_key, asset_key, equipment_key)
left join counts using (period_key, asset_key, equipment_key)
left join equipment_running using (period_key, asset_key, equipment_key)
left join logged_runners using (asset_key, equipment_key)
left join period_rejected_rows as own using (period_key, asset_key)
left join (select period_key, rejected_rows from period_rejected_rows where asset_key is null) as anyone using (period_key)
