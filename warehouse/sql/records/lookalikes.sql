-- One row per record in scope that starts within 10 minutes of another that says the same.
-- Two grids of 20 minutes, 10 apart, put any two starts within 10 minutes in one slot of some grid.
with slots as (
    select
        row_id, logged_us,
        hash(asset_key, equipment_key, unit, grid, (logged_us + grid * 600000000) // 1200000000) as slot
    from scored
    join scope using (asset_key)
    cross join (values (0), (1)) as grids(grid)
    where score <> 'no_test' and logged_us >= since_us - 1200000000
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
        partition by asset_key, equipment_key, unit, kind, defect, code, lower(replace(description, ' ', ''))
        order by started_at, record_id
    )
)

select row_id, asset_key, logged_us, other_id
from compared
join scope using (asset_key)
where gap_us <= 600000000 and logged_us >= since_us
