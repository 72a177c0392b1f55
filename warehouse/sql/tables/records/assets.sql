-- builds: table
-- key: asset_key
-- One row per asset, with its time in service. The program file's word beats a register's.
with registered as (
    select asset_key, type, epoch_us(in_service) as start_us, epoch_us(retired) as end_us
    from assets_rows
    join asset_names on asset_names.name = assets_rows.asset
    join loads using (load_id)
    anti join (select row_id from repeats where is_repeated) using (row_id)
    qualify row_number() over (partition by asset_key order by run_id desc, source, fingerprint) = 1
)

select
    asset_key,
    asset,
    salt,
    coalesce(named_assets.type, registered.type) as type,
    coalesce(named_assets.start_us, registered.start_us, -forever()) as start_us,
    coalesce(named_assets.end_us, registered.end_us, forever()) as end_us
from named_assets
left join registered using (asset_key)
