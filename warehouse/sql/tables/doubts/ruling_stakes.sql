-- builds: view
-- key: row_id
-- One row per ruling: the most that it could add to any record, if it failed to reach its own.
with longest as (
    select
        coalesce(hours(max(end_us - start_us) filter (not is_down and not is_open)), 0) as up_hours,
        bool_or(not is_failure) as has_others
    from scored
)

select
    row_id,
    if(coalesce(down, list_contains(down_scores, score)), coalesce(repair_hours, 0) + coalesce(delay_hours, 0) + up_hours, 0)
        as hours_at_stake,
    ((list_contains(down_scores, score) and has_others) is true)::integer as failures_at_stake
from rulings_rows, settings, longest
