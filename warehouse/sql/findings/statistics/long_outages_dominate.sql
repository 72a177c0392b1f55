with strongest as (
    select *, count(*) over (partition by period_key, level) as alike
    from outage_shapes
    join distinct_subjects using (subject_id)
    where is_dominated and is_measurable
    qualify row_number() over (partition by period_key, level order by longest_outage_hours desc, subject_id) <= 10
)

select
    if(alike > 10, 'many', null) as wording,
    subject, outages, longest_outage_hours as hours, 100 * longest_outage_hours / down_hours as percent, alike,
    period_key, asset_key
from strongest
