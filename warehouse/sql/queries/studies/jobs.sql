-- name: jobs
-- One row per record of the selection that starts in the period, with the fields of a `Job`.
with chosen as (
    select row_id, asset_key, equipment_key, score, is_down, is_open, is_instant, piece.start_us, work_us, piece.end_us
    from record_pieces as piece
    join period_cells using (cell_us)
    join assets using (asset_key)
    where is_start and period_key = $period_key
        and ($asset_key is null or asset_key = $asset_key) and ($type is null or assets.type = $type)
)

select
    case when chosen.score <> 'non_failure' then 'corrective'
        when records.kind = 'modification' then 'modification'
        else 'preventive'
    end as kind,
    case when chosen.equipment_key > 0 then equipment.equipment end as equipment,
    records.part_number,
    records.part_name,
    -- A record that states only its delay says nothing of its work.
    case when not (chosen.is_open or is_instant) and (chosen.end_us > work_us or records.repair_hours is not null)
        then hours(chosen.end_us - work_us)
    end as work_hours,
    hours(case when chosen.is_open then coalesce(own_us, 0) else work_us - chosen.start_us end) as wait_hours,
    hours(coalesce(delay_us, 0)) as down_wait_hours,
    chosen.is_down,
    chosen.is_open,
    -- A credit is no cost of work.
    case when records.cost >= 0 then records.cost end as cost,
    case when not chosen.is_open then coalesce(
        if(records.repair_hours > 0, nullif(stated.labour_hours, 0), stated.labour_hours),
        nullif(stated.crew_size, 0) * work_hours
    ) end as labour_hours,
    -- As for the lever `hold_part`: a delay is taken to be for a part unless the record says otherwise.
    coalesce(
        stated.supply_delay_hours, if(stated.delay_cause <> 'parts' and not waits_as_logged, 0, 'infinity'::double)
    ) as supply_hours
from chosen
join records using (row_id)
join (select row_id, waits_as_logged from scored) using (row_id)
left join (
    select row_id, labour_hours, crew_size, supply_delay_hours, delay_cause from maintenance_rows
) as stated using (row_id)
left join equipment on equipment.equipment_key = chosen.equipment_key
left join (from record_effects where period_key = $period_key) using (row_id)
order by all

-- name: assets
-- How many assets the selection has: those in service in the period, or more if a stated fleet size adds hours.
select greatest(
    count(*),
    (select round($total_hours / nullif(hours(end_us - start_us), 0)) from periods where period_key = $period_key)
)::bigint
from period_assets
join assets using (asset_key)
where period_key = $period_key
    and ($asset_key is null or asset_key = $asset_key) and ($type is null or assets.type = $type)

-- name: unlogged_hours
-- The days that `unlogged_days` finds in the log of hours. Those of a life unit name their unit.
select coalesce(fsum(24 * (parameters ->> 'days')::double order by asset_key), 0)
from raised
join assets using (asset_key)
where code = 'unlogged_days' and period_key = $period_key and (parameters ->> 'unit') is null
    and ($asset_key is null or asset_key = $asset_key) and ($type is null or assets.type = $type)
