-- builds: table
-- key: requirement_key
-- One row per requirement, with the type that it names as the assets spell it. A name that matches nothing would
-- leave no failure to count, so it is noted in `unmatched`.
with typed as (
    select
        stated_requirements.*,
        (
            select first(type order by type <> stated_type, type) from assets
            where plain_name(type) = plain_name(stated_type)
        ) as only_type
    from stated_requirements
)

select
    *,
    case
        when stated_type is not null and only_type is null then 'type'
        when only_equipment_key < 0 then 'equipment'
        when only_function is not null
            and only_function not in (select plain_name(function) from equipment where function is not null)
            then 'function'
        when only_charge is not null and only_charge not in (
            select plain_name(charge) from (select charge from rules union select charge from standing_rulings)
            where charge is not null
        ) then 'charge'
        when only_level is not null
            and only_level not in (select plain_name(maintenance_level) from maintenance_rows where maintenance_level is not null)
            then 'maintenance_level'
        when coalesce(only_equipment_key::varchar, only_function) is not null
            and not exists (from maintenance_rows where equipment is not null) then 'equipment'
    end as unmatched
from typed
