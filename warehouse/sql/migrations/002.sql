-- Format 2.

-- A message's code and parameters, from which the catalogue gives any language. NULL in what 0.1.0 stored.
alter table read_findings add column parameters varchar;
alter table read_rejects add column code varchar;
alter table read_rejects add column parameters varchar;
alter table loads add column refusal_code varchar;
alter table loads add column refusal_parameters varchar;
drop table if exists bearing_rejects;
drop table if exists block_scope;
drop table if exists bounds;

-- What each finding of a reader has at stake.
create table read_stakes (
    load_id bigint, code varchar, parameters varchar, source_row bigint,
    hours_at_stake double, failures_at_stake double, usage_at_stake double,
    repair_hours_at_stake double, asset varchar, from_us bigint, to_us bigint, doubt_key varchar, facts varchar
);

-- In a log of states: `supply` or `maintenance`, where the row's word says why the asset is down.
alter table maintenance_values add column down_state varchar;

-- What a load inherits from the earlier versions of its file: the run of the first, the run in which each of its
-- older rows came, and the rows that have left it. `former_rows` takes on the columns of those rows.
create table traced_loads (load_id bigint, first_run_id bigint);
create table unchanged_rows (load_id bigint, row_id bigint, first_run_id bigint);
create table former_rows (
    load_id bigint, first_run_id bigint, until_run_id bigint, is_among_many boolean, row_id bigint, source_row bigint,
    fingerprint ubigint, record_id varchar, asset varchar, equipment varchar, started_at timestamptz,
    ended_at timestamptz, event varchar, pair_key varchar, state varchar, hours double, meter double
);

-- The maintenance rows of each file that was taken out of force, and when it came back.
create table withdrawn_rows (
    source_file varchar, source varchar, asset varchar, record_id varchar, fingerprint ubigint, event varchar,
    pair_key varchar, started_at timestamptz, run_id bigint, until_run_id bigint, back_run_id bigint
);

-- The life units of an operating row. A meter's reading has no `from_us`.
alter table operating_rows add column amounts struct(life_unit varchar, amount double, from_us bigint, to_us bigint)[];
alter table read_stakes add column life_unit varchar;
alter table read_stakes add column amount_at_stake double;
alter table read_stakes add column only_requirement varchar;

alter table kept_measures add column requirements struct(
    requirement varchar, measure varchar, unit varchar, required double, estimate double, bound double,
    verdict varchar, is_provisional boolean
)[];

-- How many cells of each column, by its field or else its header, a maintenance load fills.
create table column_fills (load_id bigint, name varchar, filled bigint, records bigint);

-- Worked out by format 1's runs, and read by nothing since.
drop table if exists record_blocks;
