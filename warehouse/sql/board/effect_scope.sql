-- One row per asset whose effects must be worked out again, and from when. A rescoring can push a day's
-- untimed records further than any of them now goes; if that crosses the scope's edge, the asset is redone.
select
    asset_key,
    case
        when exists (
            select 1 from crowded_effects as kept
            where kept.asset_key = scope.asset_key and logged_us < since_us and reach_us >= since_us
        ) then -(1::bigint << 60)
        else since_us
    end as since_us
from scope
