-- builds: public view
-- key: evaluation_id, signed_by, signed_at
select *
from signatures
join (
    select evaluation_id, period, evaluation_id = max(evaluation_id) over (partition by period) as is_current
    from kept_evaluations
) using (evaluation_id)
order by evaluation_id, signed_at
