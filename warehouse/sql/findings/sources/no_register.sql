select null::integer as period_key
from settings
where not has_register and fleet_size is null
