with named as (
    select row_id, equipment_key, score in ('F1', 'F2', 'F3') and not is_failure as is_spared, end_us - start_us as length_us
    from scored
    union all
    select row_id, equipment_key, false, 0 from operating_spans
),

-- A misspelt name escapes a rule that asks what the equipment is for.
asked as (
    select count(*) > 0 as is_asked from rules where regexp_matches(predicate, '\b(is_listed|function)\b', 'i')
)

select
    equipment, min(row_id) as row_id, equipment as doubt_key, -forever() as from_us, forever() as to_us,
    hours(sum(if(is_spared and is_asked, length_us, 0))) as hours_at_stake,
    count(*) filter (is_spared and is_asked) as failures_at_stake, failures_at_stake::varchar as facts
from named
join equipment using (equipment_key)
cross join asked
where equipment_key > 0 and not is_listed and (select bool_or(is_listed) from equipment)
group by equipment
