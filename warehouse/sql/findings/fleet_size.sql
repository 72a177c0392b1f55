select
    format(
        '`fleet_size` is {}, but the {} {} assets, and those are what is counted.',
        fleet_size, if(has_register, 'register has', 'logs name'), known
    ) as message
from settings, (select count(*) as known from assets)
where known > fleet_size or (has_register and known <> fleet_size)
