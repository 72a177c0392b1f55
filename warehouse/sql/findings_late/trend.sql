with strongest as (
    select *, count(*) over (partition by period_key, level) as alike
    from trend_tests
    join distinct_subjects using (subject_id)
    where adjusted_p_value <= 0.05
    qualify row_number() over (partition by period_key, level order by abs(laplace_score) desc, subject_id) <= 10
)

select
    format(
        'Failures of {} come {} often as the period goes on (Laplace score {:.1f}). The bounds assume a steady rate, '
        || 'so consider splitting the period.{}',
        subject, if(laplace_score > 0, 'more', 'less'), laplace_score,
        if(alike > 10, format(' The view `trends` has all {} with a trend.', alike), '')
    ) as message,
    period_key, asset_key
from strongest
