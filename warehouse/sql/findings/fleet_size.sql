select if(has_register, 'register', null) as wording, fleet_size, known
from settings, (select count(*) as known from assets)
where known > fleet_size or (has_register and known <> fleet_size)
