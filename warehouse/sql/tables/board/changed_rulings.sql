-- builds: table
-- key: ruling_row_id
-- One row per standing ruling whose record is no longer as the board saw it.
with ruled as (
    select
        ruling_row_id, records.row_id, records.source, asset_key, records.record_id, records.fingerprint,
        records.source_file, records.source_row, record_version, version,
        -- A change that arrives with a ruling of an earlier day came after it.
        sighting.run_id - (decided_on::date < recorded_at::date)::integer as seen_run_id
    from standing_rulings
    join records using (row_id)
    join present_versions using (row_id)
    join rulings_rows on rulings_rows.row_id = ruling_row_id
    join ruling_sightings as sighting on sighting.fingerprint = rulings_rows.fingerprint
    left join journal on journal.entry_id = sighting.run_id
),

versions as (
    select ruling_row_id, other.fingerprint, loads.run_id, null as replaced_run_id, not is_repeated as is_kept
    from ruled
    join repeats on repeats.kept_row_id = ruled.row_id
    join maintenance_rows as other on other.row_id = repeats.row_id
    join loads using (load_id)
    union all
    select
        ruling_row_id, retired.fingerprint, retired.run_id,
        (select min(run_id) from delivered where path = retired.source_file and run_id > retired.run_id), false
    from retired_rows as retired
    join asset_names on asset_names.name = retired.asset
    join ruled using (source, asset_key, record_id)
    union all
    select ruling_row_id, fingerprint, run_id, null, true from ruled join loads on load_id = load_of(row_id)
),

-- A row that a new version of its file repeats takes that version's run, so it may look younger than it is.
seen as (
    select ruling_row_id, versions.fingerprint as seen_fingerprint
    from versions
    join ruled using (ruling_row_id)
    where replaced_run_id is null or replaced_run_id > seen_run_id
    qualify row_number() over (
        partition by ruling_row_id order by run_id > seen_run_id, abs(run_id - seen_run_id), is_kept desc
    ) = 1
)

select ruling_row_id, row_id, source_file, source_row
from ruled
join seen using (ruling_row_id)
where coalesce(lower(record_version) <> version, seen_fingerprint <> fingerprint)
