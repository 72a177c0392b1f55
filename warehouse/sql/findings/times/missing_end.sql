with with_ends as (
    select load_id from maintenance_rows group by load_id having 2 * count(ended_at) > count(*) and count(ended_at) < count(*)
),

unended as (
    select row_id, asset_key, end_us, status
    from maintenance_rows
    semi join with_ends using (load_id)
    join (from scored where is_down and not is_open) using (row_id)
    anti join standing_rulings using (row_id)
    where ended_at is null and event is null
),

-- An asset that fails anew has been working. A status that does not say open says that the record is over.
failures as (
    select asset_key, logged_us from scored semi join unended using (asset_key) where is_failure
)

select
    row_id,
    if(status is null, hours(greatest(coalesce(logged_us, (select max(end_us) from periods)) - end_us, 0)), 0)
        as hours_at_stake
from unended
asof left join failures on failures.asset_key = unended.asset_key and unended.end_us <= logged_us
