-- builds: public view
-- key: code, period, asset, record_id, source_file, source_sheet, source_row, message
from findings
