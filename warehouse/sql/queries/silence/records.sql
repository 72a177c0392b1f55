-- One row per source, asset and step in which records begin, whatever their scores.
-- A program with one source is spared the join.
with sourced as not materialized (
    select 0::bigint as source_key, scored.* from scored where len($sources) < 2
    union all
    select list_position($sources, source) - 1, scored.*
    from scored
    join maintenance_rows using (row_id)
    join loads using (load_id)
    where len($sources) > 1
)

select
    source_key, asset_key::bigint as asset_key, (logged_us - $first_us) // $step_us as step,
    count(*)::double as records, min(logged_us) as first_us, max(logged_us) as last_us
from sourced
where logged_us >= $first_us and logged_us < $last_us
group by all
