-- name: unworded
select distinct code, parameters from raised_doubts

-- name: listed
-- Dearest first.
from doubts where $period is null or period = $period order by place

-- name: holding
select *, count(*) over () as total from doubts where is_holding and period = $period order by place limit $most
