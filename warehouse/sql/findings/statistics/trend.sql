with strongest as (
    select *, count(*) over (partition by period_key, level) as alike
    from trend_tests
    join distinct_subjects using (subject_id)
    where adjusted_p_value <= 0.05
    qualify row_number() over (partition by period_key, level order by abs(laplace_score) desc, subject_id) <= 10
)

select
    nullif(concat_ws('_', if(laplace_score > 0, null, 'falling'), if(alike > 10, 'many', null)), '') as wording,
    subject, laplace_score as score, alike,
    period_key, asset_key
from strongest
