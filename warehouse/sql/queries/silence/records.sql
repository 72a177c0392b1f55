-- One row per source, asset and step in which records begin, whatever their scores.
-- One whole number is grouped several times faster than three.
with sources as materialized (
    select load_id::bigint as load_id, list_position($sources::varchar[], source) - 1 as source_key
    from loads
    where log_table = 'maintenance'
)

select
    (source_key * $rows + asset_key) * $steps + (logged_us - $first_us) // $step_us as cell,
    count(*) as records, count(*) filter (is_failure) as failures
from scored
join sources on load_id = load_of(row_id)
where logged_us >= $first_us and logged_us < $last_us
group by all
