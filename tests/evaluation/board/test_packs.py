"""A pack reproduces by itself, and cannot be changed unnoticed."""

import hashlib
import json
import random
import shutil
import zipfile
from pathlib import Path

import pytest

from fleetram.evaluation.audit.packs import unpacked
from fleetram.evaluation.program.folder import Folder
from fleetram.reports.packs import put_pack
from fleetram.schemas.errors import FleetramError


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    """Of the signed evaluation 1 of the stored ship, whose folder is then gone."""
    root = tmp_path_factory.mktemp("packed")
    with zipfile.ZipFile(Path(__file__).parents[2] / "fixtures" / "format-1.zip") as archive:
        archive.extractall(root / "ship")
    path = put_pack(Folder(root / "ship"), 1, root)["file"]
    shutil.rmtree(root / "ship")
    return path


def resealed(pack, path, change):
    with zipfile.ZipFile(pack) as old, zipfile.ZipFile(path, "w") as new:
        for name, content in change({name: old.read(name) for name in old.namelist()}).items():
            new.writestr(name, content)
        new.comment = bytes(64)
    body = path.read_bytes()[:-64]
    path.write_bytes(body + hashlib.sha256(body).hexdigest().encode())
    return path


def test_it_reproduces_with_its_signature(pack, cli):
    result = json.loads(cli("reproduce", pack, "--format", "json").out)
    assert (result["is_reproduced"], result["evaluation_id"], len(result["signed_by"])) == (True, 1, 1)
    assert result["recomputed"]["down_hours"] == 287
    assert result["seal"] == hashlib.sha256(pack.read_bytes()[:-64]).hexdigest()


def test_any_changed_byte_is_detected(pack, tmp_path):
    whole = pack.read_bytes()
    places = [0, 10, len(whole) - 65, len(whole) - 1, *random.Random(0).sample(range(len(whole)), 50)]
    for content in [
        *(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in places),
        whole[:-1],
        b"",
    ]:
        (tmp_path / "changed.zip").write_bytes(content)
        with pytest.raises(FleetramError, match="cannot be trusted"), unpacked(tmp_path / "changed.zip"):
            pass


@pytest.mark.parametrize(
    "name", ["../../stray", "objects/../../../stray", "journal/00000001.json/x", "C:/stray"]
)
def test_no_other_name_is_unpacked(pack, tmp_path, name):
    path = resealed(pack, tmp_path / "other.zip", lambda members: {**members, name: b"x"})
    with pytest.raises(FleetramError, match="which no pack does"), unpacked(path):
        pass


def test_a_new_seal_does_not_hide_a_changed_log(pack, tmp_path):
    def change(members):
        return {name: content + b" " * name.startswith("objects/") for name, content in members.items()}

    with (
        pytest.raises(FleetramError, match="does not match its hash"),
        unpacked(resealed(pack, tmp_path / "a.zip", change)),
    ):
        pass
