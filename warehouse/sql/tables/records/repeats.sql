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
),

spreads as (
    select source, asset_key, identity, copy, min(fingerprint) <> max(fingerprint) as is_contested, min(run_id) as from_run_id
    from copies
    group by all
),

-- A file that repeats other records as they were is a new export, whereas a correction has only what it changes.
exports as (
    select distinct load_id
    from copies
    join spreads using (source, asset_key, identity, copy)
    where not is_contested and run_id > from_run_id
),

contested as (
    select
        copies.*, coalesce(first_run_id, run_id) as came_run_id,
        dense_rank() over (partition by source, asset_key, identity, copy, source_file order by run_id)
            - dense_rank() over (partition by source, asset_key, identity, copy, source_file, fingerprint order by run_id)
            as edits
    from copies
    semi join (from spreads where is_contested) using (source, asset_key, identity, copy)
    left join unchanged_rows using (load_id, row_id)
    where corrected('unchanged_rows')
),

-- An unchanged row is no newer version: it keeps the run in which it first came.
dated as (
    select
        row_id,
        if(
            edits = 0 and load_id in (from exports),
            min(came_run_id) over (partition by source, asset_key, identity, copy, fingerprint),
            min(came_run_id) over (partition by source, asset_key, identity, copy, fingerprint, source_file, edits)
        ) as came_run_id
    from contested
)

select
    row_id,
    copy,
    first_value(row_id) over precedence as kept_row_id,
    row_id <> kept_row_id as is_repeated,
    nth > copy as is_twice_in_file,
    fingerprint <> first_value(fingerprint) over precedence as is_different,
    coalesce(came_run_id, run_id) as version_run_id,
    version_run_id = first_value(coalesce(came_run_id, run_id)) over precedence as is_same_run
from copies
left join dated using (row_id)
window precedence as (
    partition by source, asset_key, identity, copy
    order by coalesce(came_run_id, run_id) desc, length_hours desc nulls last, fingerprint, run_id desc, source_file, row_id
)
