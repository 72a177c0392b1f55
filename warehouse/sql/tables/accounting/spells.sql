-- builds: table
-- key: asset_key, equipment_key, start_us
-- since: outage_us
-- One row per spell of down time. An asset's or equipment's spells do not overlap. A spell is in
-- delay from `start_us`, in corrective work from `work_us`, and in preventive work from `preventive_us`.
--
-- Every interval ends with its work. So, sorted by the start of work, each gives one spell: the delay that
-- no earlier work covers, then whatever work goes on until the next one's begins. One sort settles it all,
-- in any order of ties. An interval that meets no other is a spell as it stands.
with intervals as (
    select
        asset_key, equipment_key, score <> 'non_failure' as is_corrective, start_us, work_us, end_us,
        waits_as_logged or row_id in (select row_id from crowded) as is_met
    from down_intervals
),

neighbours as (
    select
        asset_key, equipment_key, start_us, work_us, end_us,
        max(end_us) over (by_work rows between unbounded preceding and 1 preceding) as covered_us,
        max(case when is_corrective then end_us end) over (by_work rows unbounded preceding)
            as corrective_end_us,
        min(start_us) over (by_work rows between 1 following and unbounded following) as later_start_us,
        lead(work_us) over by_work as next_work_us
    from intervals
    where is_met
    window by_work as (partition by asset_key, equipment_key order by work_us)
),

-- A NULL here means that there is no such neighbour, so `least` and `greatest` are right to skip it.
cut as (
    select
        asset_key, equipment_key, work_us,
        least(start_us, later_start_us) as waiting_from_us,
        least(greatest(waiting_from_us, covered_us), work_us) as from_us,
        least(greatest(end_us, covered_us), next_work_us) as to_us,
        least(greatest(corrective_end_us, work_us), to_us) as preventive_us,
        covered_us is null or covered_us < waiting_from_us as is_first,
        is_first and (later_start_us is null or end_us < later_start_us) as is_whole_outage
    from neighbours
)

-- Most outages are one spell, and need no second sort to find where they began.
select
    asset_key, equipment_key, from_us as outage_us, from_us as start_us, work_us, preventive_us, to_us as end_us,
    is_whole_outage
from cut
where is_whole_outage and to_us > from_us
union all
select asset_key, equipment_key, start_us, start_us, work_us, if(is_corrective, end_us, work_us), end_us, true
from intervals
where not is_met
union all
select
    asset_key, equipment_key,
    max(case when is_first then from_us end) over (partition by asset_key, equipment_key order by from_us),
    from_us, work_us, preventive_us, to_us, false
from cut
where not is_whole_outage
qualify to_us > from_us
