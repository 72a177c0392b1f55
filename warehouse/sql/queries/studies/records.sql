-- One row: the counts and times of the selection's records that start in the period.
-- An equipment's own failures are all of its corrective records, as in its own availability.
with chosen as (
    select
        asset_key, row_id, score, piece.start_us, work_us, piece.end_us,
        case when $equipment_key = 0 then '' else unit end as unit,
        case when $equipment_key = 0 then is_failure else score <> 'non_failure' end as is_own_failure,
        not is_open and not is_instant and not has_blank_repair as is_closed
    from record_pieces as piece
    join period_cells using (cell_us)
    join assets using (asset_key)
    where is_start and period_key = $period_key and ($equipment_key = 0 or equipment_key = $equipment_key)
        and ($asset_key is null or asset_key = $asset_key) and ($type is null or assets.type = $type)
),

-- Where several units are installed, a gap is one unit's life only if both records name that unit.
gaps as (
    select start_us - max(end_us) over (
        partition by asset_key, case when $installed > 1 then unit end order by start_us, row_id
        rows between unbounded preceding and 1 preceding
    ) as gap_us
    from chosen
    where is_own_failure and ($installed = 1 or unit is not null)
),

repairs as (
    select hours(end_us - work_us) as repair, hours(work_us - start_us) as delay
    from chosen
    where is_own_failure and is_closed
)

select
    count(*) filter (is_own_failure) as failures,
    histogram(score) filter (score <> 'non_failure') as failures_by_score,
    (select list(repair order by repair, delay) from repairs) as repair_hours,
    (select list(delay order by repair, delay) from repairs) as delay_hours,
    list_sort(list(hours(end_us - start_us)) filter (score = 'non_failure' and is_closed)) as preventive_hours,
    (select list(hours(gap_us) order by gap_us) from gaps where gap_us > 0) as gap_hours
from chosen
