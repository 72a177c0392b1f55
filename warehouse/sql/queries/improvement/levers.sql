-- name: periods
select
    period_key, period, ao, required_ao, verdict, margin_hours, total_hours, up_hours, down_hours, assets, is_provisional,
    holding_doubts, start_us
from measures
join (select period_key, start_us from periods) using (period_key)
where level = 'fleet' and total_hours > 0
order by period_key

-- name: part_pairs
select distinct part_number, part_name from maintenance_rows where coalesce(part_number, part_name) is not null order by all

-- name: records
-- One row per record of a period that can keep an asset down and that meets another, an edge of the period or neutral
-- time, and per such neutral time. The others affect nothing but themselves, and those alike are summed in one row.
with waits as (
    select
        row_id, part_key, supply_delay_hours * hour_us() as supply_us, delay_cause = 'maintenance' as is_not_supply,
        coalesce(onboard_delay_hours, 0) * hour_us() as onboard_us,
        coalesce(shipyard_delay_hours, 0) * hour_us() as shipyard_us,
        coalesce(vendor_delay_hours, 0) * hour_us() as vendor_us
    from maintenance_rows
    left join part_keys
        on part_keys.number = coalesce(part_number, '') and part_keys.name = coalesce(part_name, '')
    where coalesce(part_number, part_name, delay_cause) is not null
        or coalesce(supply_delay_hours, onboard_delay_hours, shipyard_delay_hours, vendor_delay_hours) is not null
),

described as (
    select
        scored.row_id, scored.asset_key, equipment_key, is_down, is_untimed, scored.logged_us, scored.start_us,
        served.start_us as from_us, served.end_us as to_us,
        if(is_open, greatest(served.end_us, scored.start_us), scored.end_us) as end_us,
        score <> 'non_failure' as is_corrective,
        coalesce(mode_key, 0) as mode_key, coalesce(part_key, 0) as part_key,
        (installed_us > $start_us and scored.logged_us >= installed_us) is true as is_after_fix,
        if(unit is not null and can_spare, unit, null) as redundant_unit,
        if(is_open, 0, work_us - scored.start_us) as wait_us,
        greatest(least(wait_us - $handling_us, coalesce(supply_us, if(is_not_supply and not waits_as_logged, 0, wait_us))), 0)
            as curable_us,
        greatest(onboard_us + shipyard_us + vendor_us, wait_us, 1) as placed_us,
        coalesce(onboard_us, 0) / placed_us as onboard, coalesce(shipyard_us, 0) / placed_us as shipyard,
        coalesce(vendor_us, 0) / placed_us as vendor,
        scored.start_us >= served.start_us and scored.end_us <= served.end_us and (
            crowded.row_id is null
            or is_down and not is_untimed and redundant_unit is null and not $has_moving_units
                and if_up_us = scored.start_us - scored.end_us
        ) as is_lone,
        coalesce(reach_us, scored.end_us) as reach_us
    from scored
    join (from period_assets where period_key = $period_key) as served using (asset_key)
    join (select equipment_key, spare_units > 0 and function is not null as can_spare from equipment) using (equipment_key)
    left join (select row_id, reach_us, if_up_us from crowded_effects where period_key = $period_key) as crowded using (row_id)
    left join waits using (row_id)
    left join (select row_id, mode_key, installed_us from record_modes join modes using (mode_key)) using (row_id)
    where score <> 'no_test' and scored.end_us > scored.start_us and scored.logged_us < served.end_us
        and coalesce(reach_us, scored.end_us) > served.start_us
        and (is_down or crowded.row_id is not null and (is_untimed or unit is not null and can_spare))
),

grouped as (
    select
        if(is_lone, null, row_id) as row_id, equipment_key, mode_key, part_key, is_corrective, is_after_fix, is_down,
        count(*) as count, count_if(curable_us > 0) as demands,
        sum(greatest(least(end_us, to_us) - greatest(start_us, from_us), 0)::double) as own_us,
        sum(greatest(least(end_us, to_us) - greatest(start_us, from_us), 0)::double ^ 2) as own_squares,
        sum(curable_us) as curable_us, sum(curable_us ^ 2) as curable_squares, sum(wait_us::double) as all_us,
        sum(wait_us * onboard) as onboard_us, sum(wait_us * shipyard) as shipyard_us, sum(wait_us * vendor) as vendor_us,
        sum(curable_us * onboard) as curable_onboard_us, sum(curable_us * shipyard) as curable_shipyard_us,
        sum(curable_us * vendor) as curable_vendor_us,
        first(columns('^(asset_key|is_untimed|logged_us|start_us|end_us|from_us|to_us|reach_us)$')),
        first(if(redundant_unit is null, 0, hash(equipment_key, redundant_unit) >> 1 | 1))::bigint as unit_hash
    from described
    group by 1, equipment_key, mode_key, part_key, is_corrective, is_after_fix, is_down
),

with_neutral as (
    select *, row_id is null as is_lone, false as is_neutral from grouped
    union all by name
    select
        asset_key, neutral.start_us as logged_us, neutral.start_us, neutral.end_us, neutral.end_us as reach_us,
        served.start_us as from_us, served.end_us as to_us, true as is_neutral
    from neutral_times as neutral
    join period_assets as served using (asset_key)
    where period_key = $period_key and neutral.start_us < served.end_us and neutral.end_us > served.start_us
)

select
    columns('^is_') is true,
    coalesce(columns('_key$|^(logged|start|end|from|to|reach)_us$|^unit_hash$'), 0)::bigint,
    coalesce(columns('^(count|demands)$|^(own|curable|all|onboard|shipyard|vendor)_'), 0)::double
from with_neutral

-- name: has_moving_units
-- Records with no time of day move when those before them shrink, and on a unit they may then use up redundancy.
select exists (from scored where is_untimed and unit is not null)

-- name: equipment
select equipment, if(function is null, 0, spare_units) as spare_units from equipment order by equipment_key

-- name: modes
from modes order by mode_key

-- name: fixes_error
select min(message) from raised where code = 'unreadable_fixes'
