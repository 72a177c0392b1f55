-- name: periods
select
    period_key, period, ao, required_ao, verdict, margin_hours, total_hours, up_hours, down_hours, assets, is_provisional,
    holding_doubts, start_us,
    -- Where only other measures are required, no doubt is weighed against Ao, so any may hold it.
    tally_id in (select tally_id from held_tallies where is_ao_held)
        or (holding_doubts > 0 and not exists (from stated_requirements where is_whole_ao)) as is_ao_held
from measures
join (select period_key, start_us from periods) using (period_key)
where level = 'fleet' and total_hours > 0
order by period_key

-- name: part_pairs
select distinct part_number, part_name from maintenance_rows where coalesce(part_number, part_name) is not null order by all

-- name: met
-- One row per record of a period that another record, neutral time or an edge of the period can affect.
-- A record that alone keeps its asset down for all its time is not among them, however its neighbours shrink.
with crowded as not materialized (
    select row_id, reach_us
    from crowded_effects
    where period_key = $period_key and (if_up_us <> logged_us - reach_us or $has_moving_units)
),

at_edges as materialized (
    select row_id, scored.end_us
    from scored
    join (from period_assets where period_key = $period_key) as served using (asset_key)
    where is_down and (scored.start_us < served.start_us or scored.end_us > served.end_us)
        and logged_us < served.end_us and scored.end_us > served.start_us
)

from crowded
union all
from at_edges anti join (from crowded semi join at_edges using (row_id)) using (row_id)

-- name: records
-- One row per record that is met, per stretch of neutral time, and per sum of like records that affect no other.
with waits as not materialized (
    select
        row_id, part_key, supply_delay_hours * hour_us() as supply_us, delay_cause <> 'parts' as is_not_supply,
        coalesce(onboard_delay_hours, 0) * hour_us() as onboard_us,
        coalesce(shipyard_delay_hours, 0) * hour_us() as shipyard_us,
        coalesce(vendor_delay_hours, 0) * hour_us() as vendor_us
    from maintenance_rows
    left join part_keys
        on part_keys.number = coalesce(part_number, '') and part_keys.name = coalesce(part_name, '')
    where coalesce(part_number, part_name, delay_cause) is not null
        or coalesce(supply_delay_hours, onboard_delay_hours, shipyard_delay_hours, vendor_delay_hours) is not null
),

described as not materialized (
    select
        row_id, asset_key, equipment_key, unit, is_down, is_untimed, logged_us, start_us, end_us,
        score <> 'non_failure' as is_corrective, mode_key, part_key,
        installed_us > $start_us and logged_us >= installed_us as is_after_fix,
        if(is_open, 0, work_us - start_us)::double as all_us,
        greatest(least(all_us - $handling_us, if(is_not_supply and not waits_as_logged, coalesce(supply_us, 0), supply_us)), 0)
            as curable_us,
        greatest(waits.onboard_us + waits.shipyard_us + waits.vendor_us, all_us, 1) as placed_us,
        waits.onboard_us / placed_us as onboard, waits.shipyard_us / placed_us as shipyard, waits.vendor_us / placed_us as vendor
    from scored
    left join waits using (row_id)
    left join (select row_id, mode_key, installed_us from record_modes join modes using (mode_key)) using (row_id)
    where score <> 'no_test' and end_us > start_us
),

served as (
    select asset_key, start_us as from_us, end_us as to_us from period_assets where period_key = $period_key
),

gathered as (
    select
        equipment_key, mode_key, part_key, is_corrective, is_after_fix, true as is_down, true as is_lone,
        count(*) as count, count_if(curable_us > 0) as demands,
        sum((end_us - start_us)::double) as own_us, sum((end_us - start_us)::double * (end_us - start_us)) as own_squares,
        sum(curable_us) as curable_us, sum(curable_us * curable_us) as curable_squares, sum(all_us) as all_us,
        sum(all_us * onboard) as onboard_us, sum(all_us * shipyard) as shipyard_us, sum(all_us * vendor) as vendor_us,
        sum(curable_us * onboard) as curable_onboard_us, sum(curable_us * shipyard) as curable_shipyard_us,
        sum(curable_us * vendor) as curable_vendor_us
    from described
    join served using (asset_key)
    anti join met using (row_id)
    where is_down and start_us >= from_us and end_us <= to_us
    group by equipment_key, mode_key, part_key, is_corrective, is_after_fix
    union all by name
    select
        asset_key, equipment_key, mode_key, part_key, is_corrective, is_after_fix, is_down, is_untimed,
        logged_us, start_us, end_us, reach_us, from_us, to_us,
        1 as count, (curable_us > 0)::integer as demands,
        greatest(least(end_us, to_us) - greatest(start_us, from_us), 0)::double as own_us, own_us * own_us as own_squares,
        curable_us, curable_us * curable_us as curable_squares, all_us,
        all_us * onboard as onboard_us, all_us * shipyard as shipyard_us, all_us * vendor as vendor_us,
        curable_us * onboard as curable_onboard_us, curable_us * shipyard as curable_shipyard_us,
        curable_us * vendor as curable_vendor_us,
        if(unit is not null and can_spare, (hash(equipment_key, unit) >> 1 | 1)::bigint, 0) as unit_hash
    from described
    join met using (row_id)
    join served using (asset_key)
    join (select equipment_key, spare_units > 0 and function is not null as can_spare from equipment) using (equipment_key)
    where is_down or is_untimed or unit is not null and can_spare
    union all by name
    select asset_key, start_us as logged_us, start_us, end_us, end_us as reach_us, from_us, to_us, true as is_neutral
    from neutral_times
    join served using (asset_key)
    where start_us < to_us and end_us > from_us
)

select
    coalesce(columns('^is_'), false),
    coalesce(columns('_key$|^(logged|start|end|from|to|reach)_us$|^unit_hash$'), 0)::bigint,
    coalesce(columns('^(count|demands)$|^(own|curable|all|onboard|shipyard|vendor)_'), 0)::double
from gathered

-- name: has_moving_units
-- Records with no time of day move when those before them shrink, and on a unit they may then use up redundancy.
select exists (from scored where is_untimed and unit is not null)

-- name: equipment
select equipment, if(function is null, 0, spare_units) as spare_units from equipment order by equipment_key

-- name: modes
from modes order by mode_key

-- name: fixes_error
select min(message) from raised where code = 'unreadable_fixes'
