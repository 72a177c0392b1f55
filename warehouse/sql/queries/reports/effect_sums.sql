-- One row per period, equipment and cause: the records' shares of the time. Each of the board's views would scan
-- all the records for itself; a report scans them once, here, and its tests hold it to those views.
select
    period_key, equipment_key, charge as cause, sum((down_us > 0)::integer) as records,
    sum(columns('^(down|corrective|preventive|delay|incapable|impaired|function_down|function_incapable)_us$'))
from record_effects
group by all
