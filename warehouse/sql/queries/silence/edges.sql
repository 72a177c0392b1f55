-- One row per source, asset and step among $steps: when its first and last failures, or other records, begin.
with sources as materialized (
    select load_id::bigint as load_id, list_position($sources::varchar[], source) - 1 as source_key
    from loads
    where log_table = 'maintenance'
)

select
    source_key, asset_key::bigint as asset_key, step, is_failure is true as is_failure,
    min(logged_us) as first_us, max(logged_us) as last_us
from scored
join sources on load_id = load_of(row_id)
join (select unnest($steps::bigint[]) as step) on step = (logged_us - $first_us) // $step_us
where logged_us >= $first_us and logged_us < $last_us
group by all
