-- One row per other record of the asset that is under way at the same time, up to a hundred.
with met as (
    select other.row_id, other.score, other.is_down, other.start_us
    from (select * from scored where row_id = $row_id) as own
    join scored as other using (asset_key)
    where other.row_id <> own.row_id and other.score <> 'no_test'
        and other.start_us < own.end_us and other.end_us > own.start_us
    order by other.start_us, other.row_id
    limit 100
)

select record_id, source, started_at, equipment, unit, score, is_down
from met
join records using (row_id)
order by start_us, record_id
