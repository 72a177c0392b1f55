-- builds: public view
-- key: period, level, type, asset, equipment, quantity, distribution
select
    *,
    aic = min(aic) over (partition by subject_id, quantity) as is_best,
    case
        when complete_times = 0 then 'No time is both complete and above zero.'
        when aic is null and complete_times < 3 then 'A shape needs at least 3 complete times.'
        when aic is null then 'The times are too alike, or too many are censored, to show a shape.'
        when complete_times < 20 then 'The test of fit needs at least 20 complete times.'
        when is_thinned then 'Fitted to an evenly spaced part of the times.'
    end as reason
from fitted_distributions
join subjects using (subject_id)
order by subject_id, quantity, aic, distribution
