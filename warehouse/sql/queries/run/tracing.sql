-- name: unchanged
insert into unchanged_rows
with new_rows as not materialized (
    select row_id, plain_name(asset) as asset, fingerprint from {rows} where load_id = {new} and row_id >= {first_row}
)

select {new}, row_id, first_run_id
from new_rows
join (
    select plain_name(asset) as asset, fingerprint, min(coalesce(first_run_id, run_id)) as first_run_id
    from {rows}
    semi join new_rows using (fingerprint)
    join loads using (load_id)
    left join (select row_id, first_run_id from unchanged_rows where load_id = {old}) using (row_id)
    where load_id = {old} and (load_id <> {new} or row_id < {first_row})
    group by all
) using (asset, fingerprint)

-- name: staying
insert into unchanged_rows
select load_id, row_id, run_id from {rows} join loads using (load_id) anti join unchanged_rows using (row_id)
where load_id = {old}

-- name: traced
insert into traced_loads values (?, ?)

-- name: leaving
create or replace temporary table leaving as
select row_id
from (select row_id, plain_name(asset) as asset, fingerprint from {rows} where load_id = {old})
anti join (select plain_name(asset) as asset, fingerprint from {rows} where load_id = {new}) using (asset, fingerprint)

-- name: keep_leaving
create or replace table former_rows as
from former_rows
union all by name
select
    old_rows.*, coalesce(first_run_id, run_id) as first_run_id,
    (select run_id from loads where load_id = {new}) as until_run_id,
    count(*) over () > greatest((select count(*) from unchanged_rows where load_id = {new}), 1) as is_among_many
from {rows} as old_rows
semi join leaving using (row_id)
join loads using (load_id)
left join (select row_id, first_run_id from unchanged_rows where load_id = {old}) using (row_id)

-- name: hand_on
delete from former_rows
using {rows} as new_rows
where former_rows.load_id = {old} and new_rows.load_id = {new} and new_rows.fingerprint = former_rows.fingerprint
    and plain_name(new_rows.asset) = plain_name(former_rows.asset);
update former_rows set load_id = {new} where load_id = {old}

-- name: first_runs
select load_id, coalesce(first_run_id, run_id) as first_run_id, refusal is null as is_read
from loads
left join traced_loads using (load_id)

-- name: forget
delete from traced_loads where load_id not in (select load_id from loads);
delete from unchanged_rows where load_id not in (select load_id from loads);
delete from former_rows where load_id not in (select load_id from loads);
update withdrawn_rows set back_run_id = (select coalesce(max(entry_id), 0) + 1 from journal)
where back_run_id is null and (source_file, source) in (select (source_file, source) from loads)

-- name: withdraw
insert into withdrawn_rows by name
select
    source_file, source, asset, record_id, fingerprint, event, pair_key, started_at,
    coalesce(first_run_id, run_id) as run_id, (select coalesce(max(entry_id), 0) + 1 from journal) as until_run_id
from maintenance_rows
join loads using (load_id)
left join unchanged_rows using (load_id, row_id)
where load_id = ? and (record_id is not null or event = 'end')

-- name: retire
insert into retired_rows by name
select source_file, source, run_id, is_removed, row_id, load_id, source_sheet, source_row, fingerprint, {fields}
from ({changes})
join maintenance_rows using (row_id)
join loads using (load_id)
