-- name: unworded
select distinct code, parameters from raised_doubts

-- name: listed
-- Dearest first.
from doubts where $period is null or period = $period order by place
