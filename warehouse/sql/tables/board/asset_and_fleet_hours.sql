-- builds: view
-- key: level, period_key, asset_key
-- One row per period and fleet or asset, with the hours that its shares are taken of.
select
    level, period_key, asset_key, period, asset, total_us, down_us as all_down_us,
    case when instants = 0 then nullif(total_us, 0) end as known_us
from tallies
join periods using (period_key)
left join assets using (asset_key)
where level in ('asset', 'fleet')
