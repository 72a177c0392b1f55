select equipment, min(row_id) as row_id
from (select row_id, equipment_key from scored union all select row_id, equipment_key from operating_spans)
join equipment using (equipment_key)
where equipment_key > 0 and not is_listed and (select bool_or(is_listed) from equipment)
group by equipment
