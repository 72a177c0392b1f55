-- builds: public view
-- key: period, source, asset, record_id
select
    period, records.*, score, rule, charge as cause,
    hours(down_us) as down_hours, hours(corrective_us) as corrective_hours,
    hours(preventive_us) as preventive_hours, hours(delay_us) as delay_hours
from record_effects
join periods using (period_key)
join (select * exclude (delay_hours) from records) as records using (row_id)
where down_us > 0
