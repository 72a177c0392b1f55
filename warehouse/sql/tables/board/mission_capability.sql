-- One row per period and subject of a level, which the key columns identify.
with sums as (
    select {keys}, sum(incapable_us) as incapable_us, sum(impaired_us) as impaired_us
    from internal.record_effects
    group by all
),

classes as (
    select
        period_key, asset_key, total_us, case when instants = 0 then nullif(total_us, 0) end as known_us,
        -- Neutral hours with no times may have been taken from time that was up but impaired.
        least(coalesce(incapable_us, 0), total_us) as nmc_us,
        least(coalesce(impaired_us, 0), total_us) - nmc_us as pmc_us,
        total_us - nmc_us - pmc_us as fmc_us
    from internal.tallies
    left join sums using ({keys})
    where level = '{level}'
)

select
    period, asset, total_us / 3.6e9 as total_hours, fmc_us / 3.6e9 as fmc_hours, pmc_us / 3.6e9 as pmc_hours,
    nmc_us / 3.6e9 as nmc_hours, fmc_us / known_us as fmc_share, pmc_us / known_us as pmc_share,
    nmc_us / known_us as nmc_share, (fmc_us + pmc_us) / known_us as mc_share
from classes
join internal.periods using (period_key)
left join internal.assets using (asset_key)
order by period_key, asset_key
