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
