-- One row per period that a record bears on, and the hours charged to it there.
select
    period, own_us / 3.6e9 as record_hours, down_us / 3.6e9 as down_hours, corrective_us / 3.6e9 as corrective_hours,
    preventive_us / 3.6e9 as preventive_hours, delay_us / 3.6e9 as delay_hours,
    down_us / known_us as ao_loss
from record_effects
join periods using (period_key)
join (select period_key, known_us from margins where level = 'fleet') using (period_key)
where row_id = $row_id
order by period_key
