select
    case when is_status_lost then 'status_lost' when is_rescored then 'rescored' end as wording,
    current_row_id as row_id, period_key, asset_key, from_us, to_us,
    -- An open record's price grows with each day of a running period, which is no new fact.
    fingerprint || ' ' || if(is_status_lost, 0, round(hours_at_stake, 3)) as facts,
    hours_at_stake, failures_at_stake, repair_hours_at_stake
from former_stakes
where kept_row_id is null and current_row_id is not null and is_priced
