-- Expressions that several files share. Public views use them, so they must suit DuckDB 1.2.
create or replace macro hours(us) as us / 3.6e9;
create or replace macro whole_us(length_hours) as round(length_hours * 3.6e9)::bigint;
create or replace macro hour_us() as 3.6e9;
create or replace macro day_us() as 8.64e10;

-- DuckDB 2 stores `if` in a view as a call of this macro, which older clients lack.
create or replace macro "if"(test, yes, no) as case when test then yes else no end;

-- Stands for no end, so that no NULL reaches `least` or `greatest`, which would skip it.
create or replace macro forever() as (1::bigint << 60);

-- Buckets of 2^41 microseconds (25 days) turn joins on overlap into fast joins on equality.
create or replace macro bucket_of(us) as us >> 41;
create or replace macro bucket_start(bucket) as bucket * (1::bigint << 41);

-- Sums are kept by blocks of 2^44 microseconds (204 days), so that a partial run adds up only the last of them.
create or replace macro block_start(us) as (us >> 44) * (1::bigint << 44);

create or replace macro load_of(row_id) as row_id >> 32;

-- Users store these two in their rulings, so their form must not change.
create or replace macro made_id(fingerprint, salt) as 'R-' || right(lpad(hex(xor(fingerprint, salt)), 16, '0'), 12);
create or replace macro version_of(fingerprint) as lower(lpad(hex(fingerprint), 16, '0'));

create or replace macro plain_name(name) as lower(replace(name, ' ', ''));
create or replace macro spaced_words(text) as regexp_replace(' ' || lower(text) || ' ', '[\s!-/:-@\[-^]+', ' ', 'g');

create or replace macro is_incapable(score, is_down) as score in ('F1', 'unscored') or (is_down and score = 'non_failure');
create or replace macro is_impaired(score, is_down) as score in ('F1', 'F2', 'unscored') or is_down;

-- Names a row of `measures` alike under any criteria.
create or replace macro subject_of(level, period, asset, type, equipment) as
    concat(level, chr(31), period, chr(31), asset, chr(31), if(level = 'type', type, null), chr(31), equipment);

create or replace macro says_open(status) as
    regexp_full_match(regexp_replace(lower(status), '[^\pL]', '', 'g'), open_status_words());

-- A difference of one or more years, give or take the leap days, as a slip of the year makes.
create or replace macro is_whole_years(us) as abs(us) between 364 * day_us() and 200 * 365 * day_us()
    and abs(us / day_us() - round(us / day_us() / 365.25) * 365.25) <= 1.5;

create or replace macro trend_of(adjusted_p_value, laplace_score) as case
    when adjusted_p_value > 0.05 then 'none'
    when adjusted_p_value is not null then if(laplace_score > 0, 'worsening', 'improving')
end;

-- The item at a place of a sorted list, once a value has been taken out of it, or else put in.
create or replace macro sorted_at(items, place, moved, is_removed) as if(
    is_removed,
    if(items[place] < moved, items[place], items[place + 1]),
    least(greatest(moved, if(place > 1, items[place - 1], null)), items[place])
);
