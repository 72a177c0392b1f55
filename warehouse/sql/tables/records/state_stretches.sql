-- builds: table
-- key: row_id, from_us
-- One row per stretch of a record in which a log of states says why the asset was down: `supply` while it
-- waited for parts, or `maintenance`.
select *
from (select row_id, unnest(stretches, recursive := true) from pairings where stretches is not null)
where to_us > from_us
