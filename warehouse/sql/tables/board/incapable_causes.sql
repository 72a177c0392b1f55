-- builds: view
-- key: period_key, asset_key
-- One row per period and asset: the time not mission capable that its records put down to supply, and to
-- maintenance. A record's share of that time is split as its own hours in the period are.
with stated as (
    select
        period_key, asset_key, row_id, sum(part_us) filter (state = 'supply') as supply_us,
        sum(part_us) filter (state = 'maintenance') as maintenance_us
    from (
        select *, greatest(least(to_us, served.end_us) - greatest(from_us, served.start_us), 0) as part_us
        from state_stretches
        join (select row_id, asset_key from scored) using (row_id)
        join period_assets as served using (asset_key)
    )
    group by all
),

parts as (
    select
        period_key, asset_key, incapable_us, own_us, own_us - own_work_us as wait_us,
        coalesce(delay_cause, if(plain_name(charge) in ('supply', 'parts'), 'parts', null)) as cause,
        -- With only a start and an end, nothing says how much of the time was work.
        not is_open and (waiting_us > 0 or coalesce(repair_hours, delay_hours) is not null) as is_split,
        case
            when stated.row_id is not null then coalesce(stated.supply_us, 0)
            when supply_delay_hours is not null and is_split
                then wait_us * least(supply_delay_hours * hour_us() / greatest(waiting_us, 1), 1)
            when cause = 'parts' then if(is_split, wait_us, own_us)
            when cause is null and delay_hours is not null then wait_us * least(delay_hours * hour_us() / greatest(waiting_us, 1), 1)
            else 0
        end as own_supply_us,
        case
            when stated.row_id is not null then coalesce(stated.maintenance_us, 0)
            when cause = 'maintenance' or (supply_delay_hours is not null and is_split) then own_us - own_supply_us
            when is_split then own_work_us
            when cause is null and score = 'non_failure' then own_us
            else 0
        end as own_maintenance_us
    from record_effects
    join (select row_id, delay_cause, supply_delay_hours, repair_hours, delay_hours from maintenance_rows) using (row_id)
    left join stated using (period_key, asset_key, row_id)
    where incapable_us > 0 and own_us > 0
)

select
    period_key, asset_key,
    sum(round(incapable_us * (own_supply_us / own_us))::bigint) as supply_us,
    sum(round(incapable_us * (own_maintenance_us / own_us))::bigint) as maintenance_us
from parts
group by all
