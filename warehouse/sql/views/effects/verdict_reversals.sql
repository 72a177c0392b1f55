-- builds: public view
-- key: period, source, asset, record_id, new_score
from public_rescorings where is_reversal
