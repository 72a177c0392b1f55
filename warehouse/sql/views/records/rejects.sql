-- builds: public view
-- key: source_file, source_sheet, source_row, field, reason
from rejects order by source_file, source_sheet, source_row, field
