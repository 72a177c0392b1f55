select
    'There is no asset register, so an asset with no record is missing from the total. '
    || 'List the assets, or give `fleet_size` under [program].' as message
from settings
where not has_register and fleet_size is null
