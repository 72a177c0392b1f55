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
),

-- A version that shares no time with the one that counts may be another record under the same id.
rivals as (
    select
        former.row_id, source_row, kept_row_id,
        former.start_us >= greatest(kept.end_us, logged_us + day_us())
            or logged_us >= greatest(former.end_us, former.start_us + day_us()) as is_other_day,
        -- A work order may have a line for each job, and the jobs of one date follow one another.
        is_same_run and not is_other_day and (
            former.start_us <> logged_us and (former.start_us >= kept.end_us or logged_us >= former.end_us)
            or load_of(former.row_id) = load_of(kept_row_id)
                and (former.equipment_key <> kept.equipment_key and 0 not in (former.equipment_key, kept.equipment_key)
                    or is_untimed and former.end_us < forever())
        ) as is_other_work
    from former_scores as former
    join scored as kept on kept.row_id = kept_row_id
)

select row_id, nth, first(current_row_id order by rank, current_row_id) as current_row_id, false as is_other_work
from gone
left join candidates using (row_id)
group by row_id, nth
union all
select row_id, if(is_other_work, source_row, 1), if(is_other_day or is_other_work, null, kept_row_id), is_other_work
from rivals
