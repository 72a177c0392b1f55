import pytest

from fleetram.schemas.errors import ProgramError
from fleetram.schemas.program import parse_program

PROGRAM = """
[evaluation]
down = {down}
[[period]]
id = "P"
start = 2024-01-01
end = 2024-01-02
[[source]]
table = "{table}"
files = "*"
"""


@pytest.mark.parametrize(
    ("down", "table", "said"),
    [
        ('["F1"]', "repairs", "'repairs'"),
        ('["F9"]', "maintenance", "'F9'"),
        ("[]", "maintenance", "at least 1"),
    ],
)
def test_one_fault_in_a_list_is_one_line(down, table, said):
    with pytest.raises(ProgramError) as refusal:
        parse_program(PROGRAM.format(down=down, table=table).encode())
    (line,) = str(refusal.value).splitlines()
    assert said in line
