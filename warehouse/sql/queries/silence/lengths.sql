-- One row per source and asset: its failures, and its records' down hours between $first_us and $last_us.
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
    source_key, asset_key::bigint as asset_key,
    count(*) filter (is_failure and logged_us >= $first_us)::double as failures,
    sum(down_us) / 3.6e9 as down_hours,
    sum((down_us // 1000000) * (down_us // 1000000)) / 3600 ** 2 as squared_down_hours,
    max(down_us) / 3.6e9 as longest_down_hours
from (
    select *, if(is_down and logged_us >= $first_us, greatest(least(end_us, $last_us) - start_us, 0), 0) as down_us
    from sourced
    where logged_us < $last_us
)
group by all
