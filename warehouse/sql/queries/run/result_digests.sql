-- One row per period: a digest of its figures, and of the records, scores and rulings behind them.
with figures as (
    select period_key, md5(string_agg(figures::varchar, '' order by level, asset, type)) as digest
    from (
        select
            period_key, level, asset, type, total_hours, neutral_hours, operating_hours, corrective_hours,
            preventive_hours, down_hours, failures, round(ao_lower, 10), verdict, provisional_reason,
            has_changed_criteria, case when has_changed_criteria then frozen_ao end
        from measures
    ) as figures
    group by period_key
),

-- The keys of [evaluation] follow from the figures above, and leave the digest as it has always been.
listed as (
    select period_key, md5(string_agg(results::varchar, '' order by level, asset, type, requirement)) as digest
    from (
        select period_key, level, asset, type, requirement, round(estimate, 9), round(bound, 9), verdict, is_provisional
        from verdicts
        where is_listed_requirement
    ) as results
    group by period_key
),

behind as (
    select
        period_key,
        concat_ws(
            ' ', count(*), sum(xor(scored.fingerprint, salt)), sum(xor(scored.fingerprint, ruling.fingerprint))
        ) as digest
    from scored
    join period_assets as served using (asset_key)
    join assets using (asset_key)
    left join standing_rulings using (row_id)
    left join rulings_rows as ruling on ruling.row_id = ruling_row_id
    where logged_us < served.end_us and (scored.end_us > served.start_us or logged_us >= served.start_us)
    group by period_key
),

-- A doubt that holds nothing changes no result, and so makes no new evaluation.
doubted as (
    select period_key, md5(string_agg(concat(doubt_id, facts, accepted_by, accepted_reason), '' order by doubt_id)) as digest
    from raised_doubts
    where not is_open or doubt_id in (select doubt_id from holds)
    group by period_key
)

select period, start_us, end_us, planned_end_us, concat(figures.digest, behind.digest, doubted.digest, listed.digest) as digest
from periods
join figures using (period_key)
left join behind using (period_key)
left join doubted using (period_key)
left join listed using (period_key)
order by period_key
