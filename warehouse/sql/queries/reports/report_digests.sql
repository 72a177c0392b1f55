-- One row per evaluated period: a digest of what its report shows. Logs that arrive for other periods leave it alone.
with noted as (
    select period_key, sum(hash(code, message, asset, record_id, source_file, source_row)) as digest
    from period_findings
    group by all
    union all
    select period_key, sum(hash(source_file, source_row, field, value, reason, is_mended))
    from period_rejects
    group by all
    union all
    select period_key, sum(hash(doubts)) from (select * exclude (place, stake_id) from doubts) as doubts group by all
    -- Modes, fixes and prices make no new evaluation.
    union all
    select period_key, hash(result) from recovery_plans join periods using (period)
    union all
    select period_key, sum(hash(modes)) from periods, modes group by all
    union all
    select period_key, sum(hash(asset_key, logged_us, mode_key)) from mode_records group by all
),

-- A period is compared with those before it.
compared as (
    select this.period_key, max(evaluation_id) as digest
    from periods as this
    join periods as other on other.start_us <= this.start_us
    join kept_evaluations as kept on kept.period = other.period
    group by all
)

select period, sum(digest)::varchar as digest
from (from noted union all from compared)
join periods using (period_key)
semi join kept_evaluations using (period)
where end_us > start_us
group by period, period_key
order by period_key
