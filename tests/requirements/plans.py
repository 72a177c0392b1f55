"""A small test plan: two vehicles that drive 12,000 km and run 600 h in a quarter."""

from tests.programs import make_program

RULES = """
[[rule]]
id = "service"
when = "kind = 'preventive'"
score = "non_failure"
[[rule]]
id = "software"
when = "code = 'S'"
score = "F2"
charge = "software"
[[rule]]
id = "stop"
when = "code = 'A'"
score = "F1"
[[rule]]
id = "minor"
when = "true"
score = "F3"
[[equipment]]
id = "engine"
function = "mobility"
[[equipment]]
id = "gun"
function = "firepower"
[[asset]]
id = "A"
type = "Tank"
[[asset]]
id = "B"
type = "Truck"
[[source]]
table = "operating"
files = "inbox/usage*"
usage = { km = "Distance" }
"""
USAGE = """
asset,started_at,ended_at,hours,Distance
A,2024-01-01,2024-03-31,400,8000
B,2024-01-01,2024-03-31,200,4000
"""
RECORDS = """
record_id,asset,started_at,kind,equipment,code,repair_hours,delay_hours,labour_hours,crew_size,maintenance_level
1,A,2024-01-10 08:00,corrective,engine,A,2,10,6,,intermediate
2,A,2024-02-10 08:00,corrective,engine,A,4,0,,2,intermediate
3,A,2024-02-10 10:00,corrective,gun,A,6,0,6,3,depot
4,B,2024-03-10 08:00,corrective,engine,A,8,20,16,,intermediate
5,B,2024-01-20 08:00,corrective,gun,S,5,5,5,,crew
6,A,2024-03-20 08:00,corrective,gun,C,1,0,1,,crew
7,B,2024-02-20 08:00,preventive,engine,,3,0,,2,crew
"""
TOTAL_HOURS = 2 * 91 * 24


def listed(**requirements):
    tables = (
        f'[[requirement]]\nid = "{name}"\n' + keys.replace("; ", "\n") for name, keys in requirements.items()
    )
    return "\n".join(tables)


def plan(root, requirements, records=RECORDS, **keys):
    program = make_program(
        root, records, end="2024-03-31", assets=(), rules=RULES, extra=requirements, **keys
    )
    return program.write("inbox/usage.csv", USAGE)


def of_fleet(program):
    return {row["requirement"]: row for row in program.rows("from requirements where level = 'fleet'")}
