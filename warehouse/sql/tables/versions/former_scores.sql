-- builds: table
-- key: row_id
-- One row per former version: what it would count as under today's rules, and for how long.
with ends as (
    select source, plain_name(coalesce(assets.asset, marks.asset)) as asset, coalesce(pair_key, '') as pair_key, started_at
    from (
        select load_id, asset, pair_key, started_at from maintenance_rows where event = 'end'
        union all
        select load_id, asset, pair_key, started_at from former_rows where event = 'end'
    ) as marks
    join loads using (load_id)
    left join asset_names on asset_names.name = marks.asset
    left join assets using (asset_key)
),

timed as (
    select
        former.*,
        epoch_us(former.started_at) as start_us,
        whole_us(coalesce(repair_hours + delay_hours, repair_hours, delay_hours)) as hours_us,
        epoch_us(coalesce(ended_at, if(event is null, null, ends.started_at))) as until_us
    from former_records as former
    asof left join ends
        on ends.source = former.source and ends.asset = plain_name(former.asset)
        and ends.pair_key = coalesce(former.pair_key, '') and former.started_at <= ends.started_at
)

select
    row_id, source, source_file, source_row, asset_key, asset, record_id, fingerprint, event, until_run_id, is_among_many,
    kept_row_id, is_same_run, equipment_key, start_us, status, hours_us,
    (until_us is null and hours_us is not null and says_open(status)) is true as is_said_open,
    case
        when until_us is not null and not (hours_us is not null and (is_start_date_only or is_end_date_only)) then until_us
        when not has_duration_columns then start_us
        when hours_us is null or (until_us is null and says_open(status)) then forever()
        else start_us + hours_us
    end as end_us,
    least(whole_us(repair_hours), end_us - start_us - if(repair_hours is null, coalesce(whole_us(delay_hours), 0), 0))
        as repair_us,
    rules.score is null and kind = 'corrective' as is_unscored,
    is_unscored or list_contains(down_scores, rules.score) is true as is_failure,
    coalesce(rules.down, is_failure) as is_down
from timed
cross join settings
left join former_matches using (row_id)
left join rules using (rule_key)
