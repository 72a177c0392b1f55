-- One row per kind of time, asset, and pair of steps in which such a span begins and ends.
-- Step 0 begins at $first_us. The weights give each step's share of that kind of time.
with running as not materialized (
    select * from running_spans where equipment_key = 0 and end_us > start_us
),

spans as (
    select 0 as kind, asset_key, start_us, end_us, 1.0::double as weight
    from service_times
    semi join period_cells using (cell_us)
    where not is_neutral
    union all
    select distinct 0, 0, cell_us, end_us, 1 from period_cells join cells using (cell_us), unseen_assets where unseen > 0
    union all
    -- The step in which an outage begins has shown that a record could come, so it counts whole.
    select 1, asset_key, $first_us + ((start_us - $first_us) // $step_us + 1) * $step_us, end_us, 1
    from spells
    where equipment_key = 0 and end_us - start_us > $step_us // 2
    union all
    select
        case when is_neutral then 1 when run_us is null then 2 else 3 end, asset_key, start_us, end_us,
        least(coalesce(run_us / (end_us - start_us), 1), 1)
    from running
),

placed as (
    select
        kind, asset_key, weight,
        (greatest(start_us, $first_us) - $first_us) / $step_us as first,
        (least(end_us, $last_us) - $first_us) / $step_us as last
    from spans
    where last > first
)

select
    kind, asset_key::bigint as asset_key, floor(first)::bigint as first_step, floor(last)::bigint as last_step,
    sum(weight) as weight,
    sum(weight * (first - floor(first))) as weight_before_first,
    sum(weight * (last - floor(last))) as weight_in_last
from placed
group by all
