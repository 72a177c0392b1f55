-- builds: public view
-- key: evaluation_id
select
    evaluation_id, period, ao, verdict,
    lag(evaluation_id) over in_order as previous_evaluation_id,
    lag(ao) over in_order as previous_ao,
    lag(verdict) over in_order as previous_verdict,
    ao - previous_ao as ao_change,
    down_hours - lag(down_hours) over in_order as down_hours_change,
    total_hours - lag(total_hours) over in_order as total_hours_change,
    failures - lag(failures) over in_order as failures_change,
    inputs_hash <> lag(inputs_hash) over in_order as has_new_inputs,
    rulings_hash is distinct from lag(rulings_hash) over in_order as has_new_rulings,
    criteria_hash <> lag(criteria_hash) over in_order as has_new_criteria,
    as_of <> lag(as_of) over in_order as has_new_as_of
from kept_evaluations
join kept_measures using (evaluation_id)
where level = 'fleet'
window in_order as (partition by period order by evaluation_id)
qualify previous_evaluation_id is not null
order by evaluation_id
