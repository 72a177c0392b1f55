-- Sources are kept apart, so a failure that two of them hold under one id counts twice.
with together as (
    select row_id, asset_key, logged_us
    from scored
    join loads on load_id = load_of(row_id)
    where is_failure and (select count(distinct source) > 1 from loads where log_table = 'maintenance')
    qualify count(distinct source) over (partition by asset_key, logged_us) > 1
)

select row_id, min(source) over (partition by together.asset_key, together.logged_us, record_id) as other_source
from together
join records using (row_id)
qualify source > other_source
