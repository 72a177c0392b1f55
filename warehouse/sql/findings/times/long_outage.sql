with usual as (
    select median(end_us - start_us) as length_us
    from scored
    -- Rows picked by their content are a repeatable sample, which is enough for millions.
    where is_down and not is_open and fingerprint % (select (count(*) // 50000 + 1)::ubigint from scored) = 0
)

select (end_us - start_us) / day_us() as days, row_id
from scored, usual
where is_down and not is_open and end_us - start_us > 30 * day_us()
    and end_us - start_us > least(20 * length_us, 365 * day_us())
