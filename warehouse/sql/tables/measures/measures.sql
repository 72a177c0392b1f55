-- builds: table
-- key: tally_id
-- One row per tally: the measures and the verdict. Those of equipment can be very many, and are not stored.
from all_measures where level <> 'equipment' order by tally_id
