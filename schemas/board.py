"""The program file's table for the review board."""

from fleetram.schemas.toml_files import Section


class Board(Section):
    members: tuple[str, ...] = ()
    require_sign_off: bool = False
