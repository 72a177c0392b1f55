-- One row per source and asset: its failures, and its records' down hours between $first_us and $last_us.
with sources as materialized (
    select load_id::bigint as load_id, list_position($sources::varchar[], source) - 1 as source_key
    from loads
    where log_table = 'maintenance'
)

select
    source_key, asset_key::bigint as asset_key,
    count(*) filter (is_failure and logged_us >= $first_us)::double as failures,
    hours(sum(down_us)) as down_hours,
    sum((down_us // 1000000) * (down_us // 1000000)) / 3600 ** 2 as squared_down_hours,
    hours(max(down_us)) as longest_down_hours
from (
    select *, if(is_down and logged_us >= $first_us, greatest(least(end_us, $last_us) - start_us, 0), 0) as down_us
    from scored
    join sources on load_id = load_of(row_id)
    where logged_us < $last_us
)
group by all
order by all
