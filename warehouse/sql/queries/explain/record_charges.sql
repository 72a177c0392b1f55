-- One row per period that a record reaches into, and the hours charged to it there.
select
    period, hours(own_us) as record_hours, hours(down_us) as down_hours, hours(corrective_us) as corrective_hours,
    hours(preventive_us) as preventive_hours, hours(delay_us) as delay_hours,
    down_us / known_us as ao_loss
from record_effects
join periods using (period_key)
join (select period_key, known_us from margins where level = 'fleet') using (period_key)
where row_id = $row_id
order by period_key
