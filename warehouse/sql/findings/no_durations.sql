select source_file
from loads
where load_id in (select row_id >> 32 from scored where is_instant)
