-- One row per type of defect that kept an asset down in the period, the largest first.
with sums as (
    select defect, count(*) as records, sum(columns('^(down|corrective|preventive|delay)_hours$'))
    from stored.main.down_time_by_record
    where period = $period
    group by defect
)

select
    sums.*, sums.down_hours / fleet.down_hours as down_share, sums.down_hours / total_hours as ao_loss,
    count(*) over () as total
from sums, (from measures where level = 'fleet' and period = $period) as fleet
order by sums.down_hours desc, defect
limit $most
