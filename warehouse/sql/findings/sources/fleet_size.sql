select
    if(has_register, 'register', null) as wording, fleet_size, known,
    -- The dearest period stands for all. Assets that the register lacks may have any down time.
    (select max(down_hours) from asset_worth) * if(known > fleet_size, known / fleet_size - 1, null) as hours_at_stake,
    (select max(usage_each) from asset_worth) * if(known > fleet_size, known - fleet_size, null) as usage_at_stake,
    concat_ws(' ', fleet_size, known) as facts
from settings, (select count(*) as known from assets)
where known > fleet_size or (has_register and known <> fleet_size)
