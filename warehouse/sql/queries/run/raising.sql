-- name: begin
create or replace table raised (
    code varchar, parameters varchar, message varchar, source_row bigint, source_file varchar, period_key integer,
    asset_key integer, row_id bigint, stands_for bigint
);
insert into raised by name
select code, parameters, message, source_file, source_row, 1 as stands_for from read_findings join loads using (load_id);

create or replace table stakes (
    code varchar, parameters varchar, source_row bigint, source_file varchar, period_key integer, asset_key integer,
    row_id bigint, hours_at_stake double, failures_at_stake double, usage_at_stake double,
    repair_hours_at_stake double, asset varchar, from_us bigint, to_us bigint, doubt_key varchar, facts varchar,
    life_unit varchar, amount_at_stake double, only_requirement varchar
);
insert into stakes by name select read_stakes.* exclude (load_id), source_file from read_stakes join loads using (load_id);

-- name: stake_count
select count(*) from stakes
