-- One row per period: a digest of which assets are in service in it, and when.
select period, md5(list((asset, type, served.start_us, served.end_us) order by asset)::varchar) as digest
from period_assets as served
join assets using (asset_key)
join periods using (period_key)
group by period
