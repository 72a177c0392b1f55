-- One row per period, asset and equipment with records. Key 0 here is the records that name no equipment.
select
    period_key, asset_key, equipment_key,
    sum(is_start::integer) as records,
    sum((is_start and score <> 'non_failure')::integer) as corrective_records,
    sum((is_start and is_failure)::integer) as failures,
    sum(is_closed_failure::integer) as closed_failures,
    sum(case when is_closed_failure then end_us - work_us else 0 end) as repair_us,
    sum(case when is_closed_failure then work_us - start_us else 0 end) as waiting_us,
    sum(counted_us) as summed_us,
    sum(case when is_down then counted_us else 0 end) as summed_down_us,
    sum((is_start and is_instant)::integer) as instants
from (select *, is_start and is_failure and not is_open and not is_instant as is_closed_failure from record_pieces)
join period_cells using (cell_us)
group by all
