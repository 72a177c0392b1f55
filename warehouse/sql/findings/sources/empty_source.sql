select source, source as doubt_key, if(log_table = 'operating', 0, null) as hours_at_stake
from loads
where log_table <> 'rulings' and source not in (from stating_sources)
group by source, log_table
having sum(rows_read) = 0 and count(refusal) = 0
