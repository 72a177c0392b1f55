-- builds: table
-- key: none
-- One row: how many assets the stated fleet size adds to those in the logs. They are always up,
-- and operate only where no asset's hours are logged.
select
    case when has_register then 0 else greatest(coalesce(fleet_size, 0) - (select count(*) from assets), 0) end
        as unseen,
    (operating_sources = 0 or not corrected('unlogged_operation'))::integer as unseen_duty
from settings
