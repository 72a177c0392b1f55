-- A record's share of the delay is split among the places in the proportions that it states.
with sums as (
    select
        period_key, sum(corrective_us) as corrective, sum(preventive_us) as preventive,
        coalesce(sum(round(delay_us * (onboard_us / greatest(placed_us, waiting_us)))::bigint), 0) as onboard_delay,
        coalesce(sum(round(delay_us * (shipyard_us / greatest(placed_us, waiting_us)))::bigint), 0) as shipyard_delay,
        coalesce(sum(round(delay_us * (vendor_us / greatest(placed_us, waiting_us)))::bigint), 0) as vendor_delay,
        sum(round(delay_us * (1 - coalesce(placed_us, 0) / greatest(placed_us, waiting_us, 1)))::bigint) as other_delay
    from internal.record_effects
    left join internal.delay_places using (row_id)
    where down_us > 0 and {records}
    group by period_key
)

select period, activity, part_us / 3.6e9 as down_hours, part_us / down_us as down_share, part_us / total_us as ao_loss
from sums
unpivot (part_us for activity in (corrective, preventive, onboard_delay, shipyard_delay, vendor_delay, other_delay))
join (select period_key, total_us, down_us from internal.tallies where {tallies}) using (period_key)
join internal.periods using (period_key)
where part_us > 0
order by period_key, part_us desc, activity
