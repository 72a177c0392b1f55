-- builds: table
-- key: ruling_row_id
-- One row per standing ruling whose record is no longer as the board saw it.
with ruled as (
    select
        ruling_row_id, records.row_id, records.source, asset_key, records.record_id, records.fingerprint,
        records.source_file, records.source_row, record_version, version, records.event, records.pair_key,
        records.started_at,
        -- A change that arrives with a ruling of an earlier day came after it.
        sighting.run_id - (decided_on::date < recorded_at::date)::integer as seen_run_id,
        greatest(seen_run_id, came_run_id) as paired_run_id
    from standing_rulings
    join records using (row_id)
    join present_versions using (row_id)
    -- Of a start and its end, nothing was seen before the start came.
    left join (
        select row_id, coalesce(first_run_id, run_id) as came_run_id
        from maintenance_rows
        join loads using (load_id)
        left join unchanged_rows using (load_id, row_id)
        where event = 'start'
    ) using (row_id)
    join rulings_rows on rulings_rows.row_id = ruling_row_id
    join ruling_sightings as sighting on sighting.fingerprint = rulings_rows.fingerprint
    left join journal on journal.entry_id = sighting.run_id
),

withdrawn as (
    select * from withdrawn_rows join asset_names on asset_names.name = withdrawn_rows.asset
),

versions as (
    select ruling_row_id, other.fingerprint, version_run_id as run_id, null as replaced_run_id, not is_repeated as is_kept
    from ruled
    join repeats on repeats.kept_row_id = ruled.row_id
    join maintenance_rows as other on other.row_id = repeats.row_id
    union all
    select
        ruling_row_id, retired.fingerprint, retired.run_id,
        (select min(run_id) from delivered where path = retired.source_file and run_id > retired.run_id), false
    from retired_rows as retired
    join asset_names on asset_names.name = retired.asset
    join ruled using (source, asset_key, record_id)
    union all
    select ruling_row_id, withdrawn.fingerprint, run_id, until_run_id, false
    from withdrawn
    join ruled using (source, asset_key, record_id)
    where withdrawn.event is not distinct from ruled.event
    union all
    select ruling_row_id, fingerprint, coalesce(first_run_id, run_id), null, true
    from ruled
    anti join repeats using (row_id)
    join loads on loads.load_id = load_of(row_id)
    left join unchanged_rows using (row_id)
),

-- A row that a new version of its file repeats takes that version's run, so it may look younger than it is.
seen as (
    select ruling_row_id, versions.fingerprint as seen_fingerprint
    from versions
    join ruled using (ruling_row_id)
    where (replaced_run_id is null or replaced_run_id > seen_run_id) and not exists (
        from withdrawn
        where withdrawn.fingerprint = versions.fingerprint and withdrawn.asset_key = ruled.asset_key
            and until_run_id <= seen_run_id and back_run_id > seen_run_id
    )
    qualify row_number() over (
        partition by ruling_row_id order by run_id > seen_run_id, abs(run_id - seen_run_id), is_kept desc
    ) = 1
),

-- An end on a row of its own is no part of the fingerprint. So the next end of then is set against that of today.
ends as (
    select
        source, asset, pair_key, started_at, coalesce(first_run_id, run_id) as run_id, null::bigint as until_run_id
    from maintenance_rows
    join loads using (load_id)
    left join unchanged_rows using (load_id, row_id)
    where event = 'end'
    union all
    select source, asset, pair_key, started_at, first_run_id, until_run_id
    from former_rows
    join loads using (load_id)
    where event = 'end'
    union all
    select source, asset, pair_key, started_at, run_id, until_run_id from withdrawn_rows where event = 'end'
),

ended_anew as (
    select ruling_row_id
    from ruled
    join (select * from ends join asset_names on asset_names.name = ends.asset) as ends using (source, asset_key)
    where event = 'start' and ends.pair_key is not distinct from ruled.pair_key and ends.started_at >= ruled.started_at
    group by ruling_row_id
    having min(ends.started_at) filter (until_run_id is null) is distinct from
        min(ends.started_at) filter (run_id <= paired_run_id and coalesce(until_run_id > paired_run_id, true))
)

select ruling_row_id, row_id, source_file, source_row
from ruled
left join seen using (ruling_row_id)
where coalesce(
    lower(record_version) <> version, seen_fingerprint <> fingerprint or ruling_row_id in (from ended_anew)
)
