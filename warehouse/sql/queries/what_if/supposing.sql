-- name: begin
create or replace table supposed_scores (row_id bigint, score varchar);
create or replace table supposed_delays (row_id bigint, delay_us bigint);
create or replace table supposed_fixes (row_id bigint, chance double, name varchar);

-- name: records_with_id
select row_id from records where $1 in (record_id, asset || '/' || record_id)

-- name: rescore
insert into supposed_scores values ($row_id, $score)

-- name: delays_at
select count(*)
from delay_places
where case $place when 'onboard' then onboard_us when 'shipyard' then shipyard_us else vendor_us end > 0

-- name: change_delays
-- Scales, then caps, each record's delay, or the part of it that it spent in one place.
insert into supposed_delays
select row_id, delay_us + round(least(part_us * $scale, $cap_us) - part_us)::bigint
from (
    select
        row_id, work_us - start_us as delay_us,
        case $place when 'onboard' then onboard_us when 'shipyard' then shipyard_us else vendor_us end as place_us,
        delay_us * if($place is null, 1, coalesce(place_us / greatest(placed_us, delay_us), 0)) as part_us
    from scored
    left join delay_places using (row_id)
    where work_us > start_us and not is_open
)

-- name: known_names
select distinct rank, kind, name from record_names where name is not null order by all

-- name: leave_out
insert into supposed_scores select row_id, 'no_test' from record_names where kind = $kind and list_contains($spellings, name)

-- name: fix
insert into supposed_fixes select row_id, $chance, $name from record_names where kind = $kind and list_contains($spellings, name)

-- name: supposed
-- One row per record that is supposed otherwise. The last score that it was given stands.
select *
from (select row_id, arg_max(score, rowid) as score from supposed_scores group by row_id)
full join supposed_delays using (row_id)
