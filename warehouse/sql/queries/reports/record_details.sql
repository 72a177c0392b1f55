-- One row per record that the report names, with its score, its times and any ruling.
with named as (
    select row_id from listed_records union select row_id from lane_records
),

wanted as (
    select row_id, record_id, asset, equipment, defect, description, judged_score, source_file, source_sheet, source_row
    from records
    semi join named using (row_id)
)

select
    wanted.*, scored.score, nullif(rule, 'ruling') as rule, scored.charge, is_down, is_open, scored.start_us,
    case when not (is_open or is_instant) then end_us end as end_us,
    case when not (is_open or is_instant) then hours(end_us - work_us) end as repair_hours,
    case when not (is_open or is_instant) then hours(work_us - start_us) end as delay_hours,
    ruling.decided_by, ruling.reason as ruling_reason, ruling.dissent
from wanted
join (from scored semi join named using (row_id)) as scored using (row_id)
left join standing_rulings using (row_id)
left join rulings_rows as ruling on ruling.row_id = ruling_row_id
order by scored.start_us, wanted.asset, wanted.record_id
