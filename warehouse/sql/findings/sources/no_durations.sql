select source_file
from loads
where load_id in (select load_of(row_id) from scored where is_instant)
