import itertools
from dataclasses import dataclass

import pyarrow.parquet as pq
import pytest

from fleetram.schemas.reading import Reading
from fleetram.schemas.source import Source
from fleetram.transforms.logs import read_log, read_rulings


@dataclass
class Read:
    """A reading, with its Parquet files loaded."""

    reading: Reading
    rows: list
    rejects: list

    def __getitem__(self, name):
        return [row.get(name) for row in self.rows]

    def utc(self, name):
        return [
            value and value.replace(tzinfo=None).isoformat(" ").removesuffix(":00") for value in self[name]
        ]

    @property
    def codes(self):
        return [finding.code for finding in self.reading.findings]

    @property
    def refused(self):
        return [(line["source_row"], line["field"]) for line in self.rejects]

    @property
    def records(self):
        """The rows, without where they came from."""
        return [
            {key: value for key, value in row.items() if not key.startswith("source_")} for row in self.rows
        ]


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read text, bytes or a path through a source with the given keys, and check that no row is lost."""
    root, numbers = tmp_path_factory.mktemp("reads"), itertools.count()

    def read(content, table="maintenance", zone="UTC", **keys):
        out_dir = root / str(next(numbers))
        out_dir.mkdir()
        path = content
        if isinstance(content, str | bytes):
            path = root / "log"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        if table == "rulings":
            reading = read_rulings(path, "rulings.csv", zone, out_dir)
        else:
            reading = read_log(path, "inbox/log", Source(table=table, files="*", **keys), zone, out_dir)
        rows, rejects = (
            [row for file in files for row in pq.ParquetFile(file).read().to_pylist()]
            for files in (reading.rows, reading.rejects)
        )
        assert reading.rows_read == len(rows) + reading.rows_rejected
        assert reading.rows_rejected == len({(line["source_sheet"], line["source_row"]) for line in rejects})
        return Read(reading, rows, rejects)

    return read
