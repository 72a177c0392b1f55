-- builds: table
-- key: asset_key, cell_us
-- One row per asset and cell of a period: every hour in exactly one class.
with service as (
    select
        asset_key, cell_us,
        sum(end_us - start_us)::bigint as service_us,
        coalesce(sum(end_us - start_us) filter (is_neutral), 0)::bigint as neutral_interval_us
    from service_times
    semi join period_cells using (cell_us)
    group by all
),

down_cells as (
    select
        asset_key, cell_us, sum(down_us)::bigint as down_us, sum(corrective_us)::bigint as corrective_us,
        sum(preventive_us)::bigint as preventive_us
    from down_blocks
    group by all
),

starts as (
    select asset_key, cell_us, sum(failures)::bigint as failures, sum(instants)::bigint as instants
    from start_blocks
    group by all
),

joined as (
    select
        asset_key, cell_us, service_us,
        coalesce(down_us, 0) as lost_us,
        coalesce(corrective_us, 0) as corrective_us,
        coalesce(preventive_us, 0) as preventive_us,
        coalesce(failures, 0) as failures,
        coalesce(instants, 0) as instants,
        -- Neutral hours with no times come out of up time, which cannot flatter.
        least(neutral_interval_us + coalesce(running.neutral_us, 0), service_us - lost_us) as out_of_test_us,
        service_us - out_of_test_us - lost_us as up_us,
        case when runners.asset_key is null then up_us else least(coalesce(running.operating_us, 0), up_us) end
            as run_us
    from service
    left join down_cells using (asset_key, cell_us)
    left join starts using (asset_key, cell_us)
    left join (select * from running_cells where equipment_key = 0) as running using (asset_key, cell_us)
    left join (select asset_key from logged_runners where equipment_key = 0) as runners using (asset_key)
)

select
    asset_key, cell_us, service_us - out_of_test_us as total_us, out_of_test_us as neutral_us,
    run_us as operating_us, corrective_us, preventive_us, lost_us as down_us, failures, instants
from joined
