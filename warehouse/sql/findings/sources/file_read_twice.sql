-- Sources that read different sheets or columns of a file give different rows, which is no fault.
with shared as (
    select load_id, sha256 from loads qualify count(distinct source) over (partition by sha256, log_table) > 1
),

twice as (
    select sha256
    from log_rows
    join shared using (load_id)
    group by sha256, asset, fingerprint
    having count(distinct load_id) > 1
)

select distinct source_file
from loads
semi join twice using (sha256)
