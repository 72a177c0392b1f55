-- builds: view
-- key: tally_id
-- One row per tally: the confidence bounds that its verdict rests on.
select tally_id, ao_lower, mtbf_lower_hours
from subject_bounds
join subjects using (subject_id)
where tally_id is not null
