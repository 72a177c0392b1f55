-- builds: table
-- key: row_id
-- since: logged_us
-- One row per record that starts within 10 minutes of another that says the same.
-- Slots last 2^33 microseconds (2.4 hours). A start in the last 10 minutes of one is also put in the next.
with slots as (
    select row_id, hash(asset_key, equipment_key, unit, (logged_us + ahead_us) >> 33) as slot
    from scored
    cross join (values (0), (600000000)) as steps(ahead_us)
    where score <> 'no_test' and (ahead_us = 0 or (logged_us + ahead_us) >> 33 > logged_us >> 33)
),

suspects as (
    select distinct row_id from slots semi join (select slot from slots group by slot having count(*) > 1) using (slot)
),

compared as (
    select
        row_id, asset_key, epoch_us(started_at) as logged_us,
        lag(record_id) over alike as other_id,
        logged_us - lag(epoch_us(started_at)) over alike as gap_us
    from records
    semi join suspects using (row_id)
    window alike as (
        partition by asset_key, equipment_key, unit, kind, defect, code, plain_name(description)
        order by started_at, record_id
    )
)

select row_id, asset_key, logged_us, other_id
from compared
where gap_us <= 600000000
