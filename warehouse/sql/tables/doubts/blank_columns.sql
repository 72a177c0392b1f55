-- builds: table
-- key: load_id, name
-- One row per maintenance file and column that decides down time, and that the file leaves blank or lacks though
-- it should not: the source's other files fill it too often for chance, or no file does.
with deciding as (
    select 'delay_hours' as name, false as is_scoring
    union all
    select 'ended_at', false
    union all
    -- What the rules read that can make a record count.
    select distinct name, true
    from (
        select name from column_fills
        union
        select unnest(['code', 'status', 'defect', 'equipment', 'judged_score', 'final_score'])
    )
    join (select *, spaced_words(regexp_replace(predicate, '''[^'']*''', '', 'g')) as words from rules)
        on contains(words, spaced_words(name))
        or (name = 'equipment' and (contains(words, ' function ') or contains(words, ' is_listed ')))
    where name not in ('delay_hours', 'ended_at')
        and coalesce(down, list_contains((select down_scores from settings), score))
),

files as (
    select load_id, source, source_file, max(records) as records
    from column_fills
    join loads using (load_id)
    where layout not in ('paired', 'states') and records > 0
    group by all
),

filling as (
    select
        files.*, deciding.*, filled, filled is not null as is_headed,
        coalesce(sum(filled) over by_source / nullif(sum(files.records) over by_source - files.records, 0), 0) as usual_share,
        -- An end and a delay each make the other needless.
        coalesce(sum(filled) filter (not is_scoring) over (partition by load_id), 0) > 0 as has_waits
    from files
    cross join deciding
    left join column_fills using (load_id, name)
    window by_source as (partition by source, name)
)

select load_id, source, source_file, name, is_scoring, is_headed, usual_share
from filling
where coalesce(filled, 0) = 0 and (is_scoring or not has_waits)
    and if(usual_share > 0, pow(1 - usual_share, records) < 0.01, records >= 5 and (is_headed or is_scoring))
