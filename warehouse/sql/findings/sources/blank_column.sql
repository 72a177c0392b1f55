-- Without its waits, a record that is down may have lasted as long as its source's longest. Without what the
-- rules read, a fault that does not count may be a failure.
with sources as (
    select
        source, bool_or(is_failure) as has_failures,
        max(end_us - start_us) filter (is_down and not is_open and load_id not in (select load_id from blank_columns))
            as longest_us
    from scored
    join loads on load_id = load_of(row_id)
    where source in (select source from blank_columns)
    group by source
)

select
    name as "column", source_file, concat(source_file, name) as doubt_key, min(logged_us) as from_us,
    least(max(end_us) + if(is_scoring, 0, coalesce(longest_us, 0)), forever()) as to_us,
    case
        when is_scoring then hours(sum(end_us - start_us))
        when usual_share > 0 then hours(sum(greatest(longest_us - (end_us - start_us), 0)) + 0 * longest_us)
    end as hours_at_stake,
    if(is_scoring, count(*), 0) as failures_at_stake,
    0 as repair_hours_at_stake,
    count(*)::varchar as facts
from blank_columns
join scored on load_of(row_id) = load_id
join sources using (source)
anti join standing_rulings using (row_id)
where if(is_scoring, score in ('F1', 'F2', 'F3') and not is_down, is_down and not is_open and not is_instant)
    -- A rule may ask for a column that no file has, if others do the scoring.
    and (is_headed or usual_share > 0 or not has_failures)
group by name, source_file, is_scoring, usual_share, longest_us
