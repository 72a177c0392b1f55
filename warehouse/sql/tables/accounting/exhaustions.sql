-- builds: table
-- key: row_id, start_us
-- since: logged_us
-- One row per stretch in which a record that is not down by itself helps to use up an equipment's redundancy.
with unit_records as (
    select row_id, asset_key, equipment_key, unit, spare_units, score, is_down, logged_us, start_us, work_us, end_us
    from scored
    join equipment using (equipment_key)
    where spare_units > 0 and function is not null
        and unit is not null and score <> 'no_test' and end_us > start_us
),

overlapping as (
    select *
    from unit_records
    window in_order as (partition by asset_key, equipment_key order by start_us, row_id)
    qualify lead(start_us) over in_order < end_us
        or max(end_us) over (in_order rows between unbounded preceding and 1 preceding) > start_us
),

-- Two records on one unit take only that unit out.
units_out as (
    select
        asset_key, equipment_key, spare_units, end_us,
        greatest(start_us, max(end_us) over (
            partition by asset_key, equipment_key, unit order by start_us, row_id
            rows between unbounded preceding and 1 preceding
        )) as from_us
    from overlapping
    qualify end_us > from_us
),

changes as (
    select asset_key, equipment_key, spare_units, at_us, sum(step)::integer as step
    from (select *, unnest([from_us, end_us]) as at_us, unnest([1, -1]) as step from units_out)
    group by all
),

exhausted as (
    select asset_key, equipment_key, at_us as from_us, lead(at_us) over in_order as to_us
    from changes
    window in_order as (partition by asset_key, equipment_key order by at_us)
    qualify sum(step) over in_order > spare_units
)

select
    row_id, asset_key, score, logged_us,
    greatest(start_us, from_us) as start_us,
    least(greatest(work_us, from_us), to_us) as work_us,
    least(end_us, to_us) as end_us
from overlapping
join exhausted using (asset_key, equipment_key)
where not is_down and start_us < to_us and end_us > from_us
