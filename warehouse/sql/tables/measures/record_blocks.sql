-- builds: table
-- key: period_key, asset_key, equipment_key, block_us
-- since: block_us
-- One row per period, asset, equipment and block in which records start.
-- Equipment key 0 here is the records that name no equipment.
with pieces as not materialized (
    select *, is_start and is_failure and not is_open and not is_instant as is_closed_failure
    from record_pieces
)

select
    period_key, asset_key, equipment_key, block_start(logged_us) as block_us,
    count_if(is_start)::integer as records,
    count_if(is_start and score <> 'non_failure')::integer as corrective_records,
    count_if(is_start and is_failure)::integer as failures,
    count_if(is_closed_failure and not has_blank_repair)::integer as closed_failures,
    count_if(is_closed_failure and has_blank_repair)::integer as blank_repair_failures,
    count_if(is_start and is_instant)::integer as instants,
    sum(case when is_closed_failure then end_us - work_us else 0 end) as repair_us,
    sum(case when is_closed_failure then work_us - start_us else 0 end) as waiting_us,
    sum(counted_us) as summed_us,
    sum(case when is_down then counted_us else 0 end) as summed_down_us
from pieces
join period_cells using (cell_us)
group by all
