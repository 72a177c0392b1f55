-- One row per equipment, or per cause, that kept an asset down in the period, the largest first.
with sums as (
    select {column}, sum(columns('^records$|_us$'))
    from effect_sums
    join equipment using (equipment_key)
    where period_key = $period_key and down_us > 0
    group by all
)

select
    {column}, sums.records, hours(sums.down_us) as down_hours, hours(sums.corrective_us) as corrective_hours,
    hours(sums.preventive_us) as preventive_hours, hours(sums.delay_us) as delay_hours,
    sums.down_us / fleet.down_us as down_share, sums.down_us / fleet.total_us as ao_loss, count(*) over () as total
from sums, (from tallies where level = 'fleet' and period_key = $period_key) as fleet
order by sums.down_us desc, {column}
limit $most
