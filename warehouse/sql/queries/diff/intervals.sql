-- One row per period and interval of an asset: its time in service, its neutral time, or a record's down time.
-- Only the part from `from_us` to `to_us` counts. Down records that follow one another on a day have `day_us`.
with intervals as (
    select asset_key, 'down' as role, row_id, start_us, end_us, if(is_untimed, logged_us, null) as day_us
    from scored
    where is_down and end_us > start_us
    union all
    select asset_key, 'down', row_id, start_us, end_us, null from exhaustions
    union all
    select asset_key, 'neutral', null, start_us, end_us, null from neutral_times
    union all
    select asset_key, 'service', null, start_us, end_us, null from assets
)

select period, asset, role, row_id, start_us, end_us, day_us, from_us, to_us
from intervals
join (select period_key, asset_key, start_us as from_us, end_us as to_us from period_assets) using (asset_key)
join (select period_key, period from periods) using (period_key)
join (select asset_key, asset from assets) using (asset_key)
where day_us < to_us or (start_us < to_us and end_us > from_us)
