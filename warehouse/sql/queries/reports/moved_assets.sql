-- One row per asset whose hours or failures differ between two kept evaluations, the largest change first.
with earlier as (
    from kept_measures where level = 'asset' and evaluation_id = $earlier
),

later as (
    from kept_measures where level = 'asset' and evaluation_id = $later
)

select
    asset, earlier.ao as previous_ao, later.ao,
    coalesce(later.down_hours, 0) - coalesce(earlier.down_hours, 0) as down_hours_change,
    coalesce(later.failures, 0) - coalesce(earlier.failures, 0) as failures_change,
    count(*) over () as total
from earlier
full join later using (asset)
where abs(down_hours_change) > 1e-9 or failures_change <> 0
order by abs(down_hours_change) desc, asset
limit $most
