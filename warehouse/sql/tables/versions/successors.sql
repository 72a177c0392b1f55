-- builds: table
-- key: row_id
-- One row per former version, unless it has only moved to another file: the current record that it became, if any.
with present as not materialized (
    select
        row_id, coalesce(kept_row_id, row_id) as current_row_id, source, source_file, source_row, asset_key, record_id,
        fingerprint, epoch_us(started_at) as start_us, length_hours, coalesce(first_run_id, run_id) as came_run_id
    from log_rows
    left join repeats using (row_id)
    left join unchanged_rows using (load_id, row_id)
    where log_table = 'maintenance' and event is distinct from 'end' and exists (from former_scores where kept_row_id is null)
),

gone as (
    select *, row_number() over (partition by source_file, until_run_id, asset, start_us order by end_us desc, fingerprint) as nth
    from (from former_scores where kept_row_id is null)
    anti join present using (asset_key, fingerprint)
),

-- Only a row that came when the old one left, or later, can be its correction.
newcomers as (
    select
        gone.row_id, current_row_id, nth,
        row_number() over (partition by gone.row_id order by length_hours desc, present.fingerprint, current_row_id) as place
    from gone
    join present using (asset_key, start_us)
    where came_run_id >= until_run_id and present.row_id = current_row_id
),

candidates as (
    -- Under the same id. Where most of a file has changed, an id on another day has been used again.
    select gone.row_id, current_row_id, 1 as rank
    from gone
    join present using (asset_key, record_id)
    where abs(present.start_us - gone.start_us) < day_us() or (present.source = gone.source and not is_among_many)
    union all
    select row_id, current_row_id, 2 from newcomers where place = nth
    union all
    -- Its asset was corrected.
    select gone.row_id, current_row_id, 3 from gone join present using (source, fingerprint) where came_run_id >= until_run_id
    union all
    -- It has no id, and its date was corrected.
    select gone.row_id, current_row_id, 4
    from gone
    join present using (source, source_file, source_row, asset_key)
    where gone.record_id is null and came_run_id >= until_run_id and not is_among_many
        and (event is not null or whole_us(length_hours) = end_us - gone.start_us)
)

select row_id, nth, first(current_row_id order by rank, current_row_id) as current_row_id
from gone
left join candidates using (row_id)
group by row_id, nth
union all
-- A version that shares no time with the one that counts may be another record under the same id.
select former.row_id, 1, if(
    former.start_us < greatest(kept.end_us, logged_us + day_us()) and logged_us < greatest(former.end_us, former.start_us + day_us()),
    kept_row_id, null
)
from former_scores as former
join scored as kept on kept.row_id = kept_row_id
