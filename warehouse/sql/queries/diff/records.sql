-- One row per current record: all that decides its down time, under names that last from run to run.
select
    records.row_id, records.source, records.asset, records.record_id, records.equipment, function,
    scored.charge as cause, scored.score, scored.rule, is_down,
    (records.fingerprint, epoch_us(records.ended_at))::varchar as version,
    if(is_open, 'open', round(hours(end_us - start_us), 2)::varchar) as length,
    ruling.fingerprint as ruling, ruling.decided_by || ': ' || ruling.reason as grounds
from records
join scored using (row_id)
left join standing_rulings using (row_id)
left join rulings_rows as ruling on ruling.row_id = ruling_row_id
