-- Redundancy runs out only for records that name their units. At stake is the overlap, counted once for each pair.
with on_spared as (
    select row_id, asset_key, equipment_key, unit, start_us, least(end_us, greatest(start_us + 1, last_us)) as end_us
    from scored
    semi join (select equipment_key from equipment where spare_units > 0 and function is not null) using (equipment_key)
    cross join (select max(end_us) as last_us from periods)
    where score <> 'no_test' and not is_down and scored.end_us > start_us
),

neighboured as (
    select
        *,
        max(end_us) over (in_order rows between unbounded preceding and 1 preceding) as covered_us,
        lead(start_us) over in_order as next_us,
        min(start_us) filter (unit is not null) over (in_order rows between 1 following and unbounded following)
            as named_us
    from on_spared
    window in_order as (partition by asset_key, equipment_key order by start_us, row_id)
)

select
    row_id,
    hours(least(end_us - start_us, greatest(covered_us - start_us, 0) + greatest(end_us - named_us, 0))) as hours_at_stake
from neighboured
where unit is null and (start_us < covered_us or end_us > next_us)
