-- One row per asset in scope: the start of the block that its time falls in. Sums are kept by blocks of
-- 2^44 microseconds (204 days), so that a night adds up only the last of them again.
select asset_key, (since_us >> 44) * (1::bigint << 44) as since_us from scope
