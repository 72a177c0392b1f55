-- builds: table
-- key: requirement_key, tally_id
-- One row per requirement and asset, type or fleet: its time, its usage in the requirement's unit, and its events.
with of_assets as (
    select
        requirement_key, period_key, asset_key, count(*) as records, count(value_us) as events,
        count_if(is_open) as open_records, sum(value_us) as value_us, fsum(hours(value_us) ** 2) as squared_hours
    from requirement_values
    group by all
),

of_pools as (
    select requirement_key, pool_id, sum(columns('records$|^events$|^value_us$')), fsum(squared_hours) as squared_hours
    from of_assets
    join pool_assets using (period_key, asset_key)
    group by all
),

-- An equipment has its own time and usage, and only on the assets that carry it.
exposures as (
    select
        requirement_key, pool_id, sum(whole_us(subjects.up_hours + subjects.down_hours)) as total_us,
        fsum(if(unit = 'hours', subjects.operating_hours, amount)) as usage
    from scopes
    join subjects on subjects.equipment_key = coalesce(only_equipment_key, 0) and level in ('asset', 'equipment')
    join pool_assets using (period_key, asset_key)
    left join subject_usage on subject_usage.subject_id = subjects.subject_id and life_unit = unit
    where unit <> 'hours' or only_equipment_key is not null
    group by all
),

-- What a job of unknown labour, or a job that no form tells of, is taken to need at worst.
largest as (
    select
        requirement_key, hours(max(value_us)) as longest_hours,
        greatest(max(hours(value_us) / nullif(work_hours, 0)), 1) as largest_crew
    from requirement_values
    group by all
)

select
    requirement_key, requirement_pools.tally_id, pool_id,
    coalesce(if(only_equipment_key is null, pool.total_us, exposures.total_us), 0) as total_us,
    coalesce(
        if(unit = 'hours' and only_equipment_key is null, hours(pool.operating_us), round(exposures.usage, 6)), 0
    ) as usage,
    coalesce(
        if(is_tallied, case form when 'share' then outages when 'between' then failures else closed_failures end, events), 0
    )::bigint as events,
    coalesce(if(is_tallied, if(form = 'share', down_us, repair_us), value_us), 0) as value_us,
    coalesce(squared_hours, 0) as squared_hours,
    coalesce(of_pools.records, 0)::bigint as records,
    coalesce(of_pools.open_records, 0)::bigint as open_records,
    hours(pool.total_us - down_us) as up_hours, hours(pool.operating_us) as operating_hours, failures,
    instants = 0 and has_durations as has_down_times, longest_hours, largest_crew
from requirement_pools
join scopes using (requirement_key)
left join tallies as pool on pool.tally_id = pool_id
left join of_pools using (requirement_key, pool_id)
left join exposures using (requirement_key, pool_id)
left join largest using (requirement_key)
cross join durations
