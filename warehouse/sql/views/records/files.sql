-- builds: public view
-- key: source_file, source, run_id
from file_counts
