-- builds: view
-- key: level, period_key, asset_key
-- One row per period and fleet or asset: its hours by mission capability.
with sums as (
    select level, period_key, asset_key, sum(incapable_us) as incapable_us, sum(impaired_us) as impaired_us
    from effect_sums
    group by all
),

causes as (
    select
        if(grouping(asset_key) = 0, 'asset', 'fleet') as level, period_key, asset_key,
        sum(supply_us) as supply_us, sum(maintenance_us) as maintenance_us
    from incapable_causes
    group by period_key, rollup (asset_key)
),

classes as (
    select
        whole.*,
        -- Neutral hours with no times may have been taken from time that was up but impaired.
        least(coalesce(incapable_us, 0), total_us) as nmc_us,
        least(coalesce(impaired_us, 0), total_us) - nmc_us as pmc_us,
        total_us - nmc_us - pmc_us as fmc_us,
        least(coalesce(supply_us, 0), nmc_us) as nmcs_us,
        least(coalesce(maintenance_us, 0), nmc_us - nmcs_us) as nmcm_us
    from asset_and_fleet_hours as whole
    left join sums
        on whole.level = sums.level and whole.period_key = sums.period_key
        and whole.asset_key is not distinct from sums.asset_key
    left join causes
        on whole.level = causes.level and whole.period_key = causes.period_key
        and whole.asset_key is not distinct from causes.asset_key
)

select
    level, period_key, asset_key, period, asset, hours(total_us) as total_hours, hours(fmc_us) as fmc_hours,
    hours(pmc_us) as pmc_hours, hours(nmc_us) as nmc_hours, fmc_us / known_us as fmc_share,
    pmc_us / known_us as pmc_share, nmc_us / known_us as nmc_share, (fmc_us + pmc_us) / known_us as mc_share,
    hours(nmcs_us) as nmcs_hours, hours(nmcm_us) as nmcm_hours,
    -- Each record's parts are rounded to the microsecond.
    round(hours(nmc_us - nmcs_us - nmcm_us), 6) as nmc_unexplained_hours
from classes
