select source_row as record_row, source_file as file, ruling_row_id as row_id
from changed_rulings
