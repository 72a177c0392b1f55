-- One row per equipment whose down time took a different part of Ao in two periods, the largest change first.
select equipment, sum(if(period_key = $later, -1, 1) * sums.down_us / fleet.total_us) as ao_gain, count(*) over () as total
from effect_sums as sums
join (from tallies where level = 'fleet' and total_us > 0) as fleet using (period_key)
join equipment on equipment.equipment_key = sums.equipment_key
where period_key in ($earlier, $later)
group by equipment
having abs(ao_gain) > 1e-12
order by abs(ao_gain) desc, equipment
limit $most
