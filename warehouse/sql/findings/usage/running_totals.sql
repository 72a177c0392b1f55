-- Hours or amounts that never fall from row to row may be a meter's. Each row then repeats the one before.
with stated as (
    select
        source, asset_key, stated.equipment_key, stated.unit, '' as life_unit, spans.start_us, spans.end_us,
        hours as amount
    from current_operating_rows as stated
    join running_spans as spans using (row_id, asset_key)
    where hours is not null and spans.equipment_key = 0 and not spans.is_neutral
    union all
    select source, asset_key, equipment_key, installed_unit, life_unit, from_us, greatest(to_us, from_us + 1), amount
    from logged_amounts
    where not is_reading and not is_neutral
),

logged as (
    select
        *,
        lag(amount) over in_order as before,
        -- The first row's hours fit its span, but an odometer's first reading may hold years.
        coalesce(before, if(life_unit = '', 0, amount)) as excess
    from stated
    window in_order as (partition by source, asset_key, equipment_key, unit, life_unit order by end_us, amount)
),

series as (
    select
        source, asset_key, equipment_key, unit, life_unit, count(*) as row_count,
        count(*) filter (amount > before) as rises,
        bool_and(amount >= before) and rises >= 4 and 2 * rises >= row_count - 1 as is_rising
    from logged
    group by source, asset_key, equipment_key, unit, life_unit
    having row_count >= 5
),

-- n unlike amounts are in order once in n! times, so a few assets of a large fleet always are.
totals as (
    from series
    qualify is_rising and (
        lgamma(rises + 2) >= ln(100 * count(*) over (partition by source, life_unit))
        or avg(is_rising::integer) over (partition by source, life_unit) >= 0.25
    )
),

excesses as (
    select period_key, asset_key, nullif(life_unit, '') as life_unit, round(sum(excess), 6) as amount
    from logged
    semi join totals using (source, asset_key, equipment_key, unit, life_unit)
    join periods on logged.start_us < periods.end_us and logged.end_us > periods.start_us
    where excess > 0
    group by all
)

select
    period_key, asset_key, life_unit, amount, if(life_unit is null, null, 'life_unit') as wording, life_unit as unit,
    if(life_unit is null, amount, 0) as hours,
    hours as usage_at_stake, amount as amount_at_stake
from excesses
