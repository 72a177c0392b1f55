-- Format 1. It is released, so this file must never change.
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

create table maintenance_values (
    row_id bigint, load_id bigint, source_sheet varchar, source_row bigint, fingerprint ubigint, pair_key varchar,
    is_start_date_only boolean, is_end_date_only boolean, has_duration_columns boolean, record_id varchar,
    asset varchar
);
create table operating_rows (
    row_id bigint, load_id bigint, source_sheet varchar, source_row bigint, fingerprint ubigint, pair_key varchar,
    is_start_date_only boolean, is_end_date_only boolean, has_duration_columns boolean, record_id varchar,
    asset varchar, equipment varchar, state varchar, started_at timestamptz, ended_at timestamptz, hours double,
    meter double, event varchar
);
create table assets_rows (
    row_id bigint, load_id bigint, source_sheet varchar, source_row bigint, fingerprint ubigint, pair_key varchar,
    is_start_date_only boolean, is_end_date_only boolean, has_duration_columns boolean, asset varchar, type varchar,
    in_service timestamptz, retired timestamptz
);
create table rulings_rows (
    row_id bigint, load_id bigint, source_sheet varchar, source_row bigint, fingerprint ubigint, pair_key varchar,
    is_start_date_only boolean, is_end_date_only boolean, has_duration_columns boolean, record_id varchar,
    asset varchar, source varchar, score varchar, down boolean, charge varchar, repair_hours double,
    delay_hours double, decided_by varchar, decided_on timestamptz, reason varchar, dissent varchar,
    record_version varchar
);
create table retired_rows (
    source_file varchar, source varchar, run_id bigint, is_removed boolean, row_id bigint, load_id bigint,
    source_sheet varchar, source_row bigint, fingerprint ubigint, record_id varchar, asset varchar,
    started_at timestamptz, ended_at timestamptz, repair_hours double, delay_hours double, kind varchar,
    equipment varchar, unit varchar, defect varchar, description varchar, code varchar, status varchar,
    judged_score varchar, final_score varchar, cost double, place varchar, maintainer varchar, condition varchar,
    temperature double, sea_state varchar, part_name varchar, part_number varchar, diagnose_hours double,
    remove_hours double, fix_hours double, install_hours double, check_hours double, onboard_delay_hours double,
    shipyard_delay_hours double, vendor_delay_hours double, author varchar, checker varchar, approver varchar,
    event varchar
);
create table kept_measures (
    evaluation_id bigint, level varchar, asset varchar, type varchar, assets bigint, total_hours double,
    neutral_hours double, up_hours double, operating_hours double, standby_hours double, corrective_hours double,
    preventive_hours double, delay_hours double, down_hours double, failures bigint, ao double, ao_lower double,
    required_ao double, verdict varchar, margin_hours double, is_provisional boolean, provisional_reason varchar,
    confidence double, bound varchar, ao_summed double, ai double, aa double, mtbf_hours double,
    mtbf_lower_hours double, mttr_hours double, mldt_hours double, mdt_hours double, outages bigint, records bigint,
    corrective_records bigint, unscored_records bigint, open_records bigint, rejected_rows bigint,
    refused_files bigint, is_running boolean, has_changed_criteria boolean, frozen_ao double, frozen_verdict varchar
);
