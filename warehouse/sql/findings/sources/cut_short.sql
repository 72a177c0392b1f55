-- A log whose rows are all whole but the last has stopped in the middle of that row. What followed has no price.
with short as (
    select load_id, min(source_row) as source_row
    from read_findings
    semi join (
        select max(load_id) as load_id from loads where log_table = 'maintenance' and rows_read >= 5 group by source, source_file
    ) using (load_id)
    where code = 'short_row'
    group by load_id
    having count(*) = 1
)

select source_file, short.source_row, min(epoch_us(started_at)) as from_us, forever() as to_us
from short
join loads using (load_id)
join maintenance_rows using (load_id)
group by source_file, short.source_row
having max(maintenance_rows.source_row) = short.source_row
