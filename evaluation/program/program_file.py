"""Reading a program file, and checking it whole."""

from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.program import Program, parse_program
from fleetram.warehouse.rules import check_rules


def load_program(folder: Folder) -> Program:
    return checked_program(folder.program.read_bytes())


def checked_program(content: bytes) -> Program:
    program = parse_program(content)
    check_rules(program.listed_rules)
    return program
