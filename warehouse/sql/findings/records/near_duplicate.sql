-- Another source words a fault in its own way and at its own time, so less need agree.
with sourced as (
    select row_id, asset_key, equipment_key, unit, logged_us, source
    from scored
    join loads on load_id = load_of(row_id)
    where score not in ('no_test', 'non_failure')
        and (select count(distinct source) > 1 from loads where log_table = 'maintenance')
),

-- Slots last 2^34 microseconds (4.8 hours), so a start within 3 hours is in the same slot or the next.
told_twice as (
    select later.row_id, arg_max(earlier.row_id, (earlier.logged_us, earlier.source)) as other_row_id
    from sourced as later
    join (select *, (logged_us >> 34) + unnest([0, 1]) as slot from sourced) as earlier
        on earlier.asset_key = later.asset_key and slot = later.logged_us >> 34 and earlier.source <> later.source
    where later.logged_us - earlier.logged_us between 0 and 3 * hour_us()
        and (earlier.logged_us < later.logged_us or earlier.source < later.source)
        and (earlier.equipment_key = later.equipment_key or earlier.equipment_key * later.equipment_key = 0)
        and (earlier.unit <> later.unit) is not true
    group by later.row_id
)

select other_id, null as source, null as wording, row_id from lookalikes
union all
select record_id, source, 'other_source', told_twice.row_id
from told_twice
anti join lookalikes using (row_id)
join records on records.row_id = other_row_id
