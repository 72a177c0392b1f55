-- builds: table
-- key: row_id
-- One row per log row that shares its identity with another, and the row that counts for it.
with keyed as not materialized (
    select
        *,
        case when layout <> 'states' then record_id end as own_id,
        hash(source, asset_key, running_unit, case when own_id is null then fingerprint else hash(own_id) end) as likeness
    from log_rows
    where asset_key is not null
),

-- Few rows repeat, so a cheap hash picks them out before anything is sorted.
crowded as (
    select likeness from keyed group by likeness having count(*) > 1
),

copies as (
    select
        row_id, load_id, source, source_file, run_id, asset_key, fingerprint, length_hours, keep_repeats,
        concat(event, coalesce('=' || own_id, '#' || fingerprint), chr(31) || running_unit) as identity,
        row_number() over (partition by load_id, asset_key, identity order by fingerprint, row_id) as nth,
        case when keep_repeats then nth else 1 end as copy
    from keyed
    semi join crowded using (likeness)
)

select
    row_id,
    copy,
    first_value(row_id) over precedence as kept_row_id,
    row_id <> kept_row_id as is_repeated,
    nth > copy as is_twice_in_file,
    fingerprint <> first_value(fingerprint) over precedence as is_different,
    run_id = first_value(run_id) over precedence as is_same_run
from copies
window precedence as (
    partition by source, asset_key, identity, copy
    order by run_id desc, length_hours desc nulls last, fingerprint, source_file, row_id
)
