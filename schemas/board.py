"""The program file's table for the review board."""

import re
from typing import Self

from pydantic import Field, model_validator

from fleetram.schemas.names import name_key
from fleetram.schemas.toml_files import Section


class Board(Section):
    members: tuple[str, ...] = ()
    require_sign_off: bool = False
    quorum: int | None = Field(default=None, ge=1)

    @model_validator(mode="after")
    def _check_members(self) -> Self:
        keys = [name_key(member) for member in self.members]
        if "" in keys or len(set(keys)) < len(keys):
            raise ValueError("`members` has an empty or repeated name; remove it")
        if self.members and self.quorum and self.quorum > len(self.members):
            raise ValueError(f"`quorum` ({self.quorum}) is above the number of `members`; correct one")
        return self

    @property
    def signatures_needed(self) -> int:
        return self.quorum or len(self.members) or 1

    def member(self, name: str) -> str | None:
        """The member's name as the program spells it."""
        return next((each for each in self.members if name_key(each) == name_key(name)), None)

    def includes(self, names: str) -> bool:
        """Whether this is a member, or a list of members. A board that lists none is open to all."""
        parts = [part for part in re.split(r"[,;]", names) if part.strip()]
        return not self.members or bool(self.member(names) or (parts and all(map(self.member, parts))))
