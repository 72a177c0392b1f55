-- builds: view
-- key: level, period_key, asset_key
-- One row per period and asset or fleet. `spare_us` is the most whole microseconds of further down time that
-- would still meet the requirement; `known_us` is the total time, if Ao can be measured.
select
    level, period_key, asset_key, (total_us - down_us)::bigint as up_us,
    case when instants = 0 then nullif(total_us, 0) end::bigint as known_us,
    case when required_ao is not null and known_us is not null then
        up_us - (total_us * required_numerator + required_denominator - 1) // required_denominator
    end::bigint as spare_us
from tallies
cross join settings
where level in ('asset', 'fleet')
