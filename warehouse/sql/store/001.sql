-- Format 1. The tables of log rows get their fields from the registry.
create table store_format as select 0 as version, null::varchar as timezone;

create table journal (entry_id bigint, kind varchar, recorded_at timestamptz, entry varchar);

-- One row per file in force and source that reads it.
create table loads (
    load_id bigint, run_id bigint, source_file varchar, sha256 varchar, source varchar, mapping_hash varchar,
    log_table varchar, layout varchar, keep_repeats boolean, rows_read bigint, rows_rejected bigint,
    refusal varchar
);
create sequence load_ids;

-- Which stored column holds each unmapped header of a maintenance load.
create table log_columns (load_id bigint, header varchar, column_name varchar);

create table read_rejects (
    load_id bigint, source_sheet varchar, source_row bigint, field varchar, value varchar, reason varchar,
    record_id varchar, asset varchar, started_at timestamptz, ended_at timestamptz
);
create table read_findings (load_id bigint, code varchar, message varchar, source_row bigint);

-- When each ruling was first seen, so that a later change to its record shows.
create table ruling_sightings (fingerprint ubigint, run_id bigint);

create table kept_evaluations (
    evaluation_id bigint, period varchar, run_id bigint, evaluated_at timestamptz, as_of timestamptz,
    is_final boolean, inputs_hash varchar, criteria_hash varchar, rulings_hash varchar, program_hash varchar,
    result_hash varchar, version varchar
);

create table view_definitions (name varchar, digest varchar);
