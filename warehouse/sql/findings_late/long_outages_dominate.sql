with strongest as (
    select *, count(*) over (partition by period_key, level) as alike
    from outage_shapes
    join distinct_subjects using (subject_id)
    where is_dominated and is_measurable
    qualify row_number() over (partition by period_key, level order by longest_outage_hours desc, subject_id) <= 10
)

select
    format(
        'A few long outages dominate the down time of {}: the longest of {} is {:.1f} h, or {:.1f} % of it. '
        || 'Longer ones may be yet to come, so any bound on Ao may be too hopeful.{}',
        subject, outages, longest_outage_hours, 100 * longest_outage_hours / down_hours,
        if(alike > 10, format(' The view `ao_bounds` marks all {} like this.', alike), '')
    ) as message,
    period_key, asset_key
from strongest
