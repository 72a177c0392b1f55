"""The file of a `network` study: missions that circulate among stations."""

from typing import Annotated, Final, Literal, Self

from pydantic import Field, model_validator

from fleetram.schemas.names import nearest
from fleetram.schemas.studies.study import Name, Probability, Study, check_shares, check_unique
from fleetram.schemas.toml_files import Section

MOST_MISSIONS_IN_SYSTEM = 10_000
MOST_STATIONS = 100
TRANSFER: Final = "transfer"

Servers = Annotated[int, Field(ge=1, le=1_000_000, strict=True)]
Seconds = Annotated[float, Field(ge=1e-9, le=1e12, strict=True)]


class Transfer(Section):
    """The move that follows each visit to a station."""

    seconds: Annotated[float, Field(ge=0, le=1e12, strict=True)]
    servers: Servers | None = None
    """By default no mission waits for a transfer."""


class Mission(Section):
    """A type of mission, and its mean time at each station that it visits."""

    name: Name
    share: Probability = 1.0
    seconds: Annotated[dict[str, Seconds], Field(min_length=1)]


class NetworkStudy(Study):
    """A closed queueing network."""

    kind: Literal["network"] = "network"
    missions_in_system: Annotated[int, Field(ge=1, le=MOST_MISSIONS_IN_SYSTEM, strict=True)]
    servers: Annotated[dict[Name, Servers], Field(min_length=1, max_length=MOST_STATIONS)]
    transfer: Transfer | None = None
    demand_per_hour: Annotated[float, Field(gt=0, strict=True)] | None = None
    mission: Annotated[tuple[Mission, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_unique([mission.name for mission in self.mission], "mission")
        check_shares([mission.share for mission in self.mission], "mission.share")
        if self.transfer and TRANSFER in self.servers:
            raise ValueError(f"`servers.{TRANSFER}` has the name of the `transfer` table; rename the station")
        for mission in self.mission:
            for station in mission.seconds:
                self.check_station(station, f"mission[{mission.name}].seconds")
        return self

    def check_station(self, station: str, key: str) -> None:
        """Refuse a station that is not in `servers`. For use in a validator."""
        if station not in self.servers:
            guess = nearest(station, self.servers)
            hint = f"did you mean {guess!r}? " if guess else ""
            raise ValueError(
                f"`{key}` names the unknown station {station!r}; {hint}"
                f"The stations in `servers` are {', '.join(self.servers)}"
            )
