select
    period, records.*, score, rule, charge as cause,
    down_us / 3.6e9 as down_hours, corrective_us / 3.6e9 as corrective_hours,
    preventive_us / 3.6e9 as preventive_hours, delay_us / 3.6e9 as delay_hours
from internal.record_effects
join internal.periods using (period_key)
join (select * exclude (delay_hours) from internal.records) as records using (row_id)
where down_us > 0
