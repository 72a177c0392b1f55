"""The system's errors and paths, on Windows above all."""

import errno
import os
import sys

import pytest

from fleetram.evaluation.inbox.globs import find_files, matches
from fleetram.evaluation.program.faults import PassingError, explaining_faults
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import FleetramError

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="it needs the paths or words of Windows")


def explained(tmp_path, error):
    with pytest.raises(FleetramError) as raised, explaining_faults(Folder(tmp_path)):
        raise error
    return str(raised.value), isinstance(raised.value, PassingError)


@pytest.mark.parametrize(
    ("winerror", "number", "advice", "is_passing"),
    [
        # Each with the errno that Python gives it.
        (32, errno.EACCES, "Close the program that has the file open", True),
        (53, errno.ENOENT, "network share", True),
        (67, errno.ENOENT, "network share", True),
        (21, errno.EACCES, "Check the disk", True),
        (1117, errno.EINVAL, "Check the disk", True),
        (39, errno.EINVAL, "Free some space", False),
        (1816, errno.EINVAL, "Free some space", False),
        (206, errno.ENOENT, "shorter path", False),
        (2, errno.ENOENT, "that the file is there", False),
    ],
)
def test_error_of_windows_is_named_for_what_it_is(tmp_path, winerror, number, advice, is_passing):
    error = OSError(number, "as Windows words it", "a file")
    error.winerror = winerror
    message, is_retried = explained(tmp_path, error)
    assert (advice in message, is_retried) == (True, is_passing), message


def test_duckdb_is_understood_by_its_words(tmp_path):
    assert "Free some space" in explained(tmp_path, OSError(f"IO Error: {os.strerror(errno.ENOSPC)}"))[0]
    assert "Free some space" not in explained(tmp_path, OSError("IO Error: Unknown error"))[0]


@on_windows
def test_duckdb_is_understood_by_the_words_of_windows(tmp_path):
    import ctypes

    assert "Free some space" in explained(tmp_path, OSError(f"IO Error: {ctypes.FormatError(112)}"))[0]
    assert explained(tmp_path, OSError(f"IO Error: {ctypes.FormatError(64)}"))[1]


@pytest.fixture
def logs(tmp_path):
    (tmp_path / "logs/2024").mkdir(parents=True)
    (tmp_path / "logs/2024/a.csv").touch()
    return tmp_path / "logs"


def assert_finds_the_log(root, folder, logs):
    pattern = f"{folder}{os.sep}**{os.sep}*.csv"
    ((name, path),) = find_files(root, pattern).items()
    assert name == f"{folder}/2024/a.csv".replace("\\", "/")
    assert path.samefile(logs / "2024/a.csv")
    assert matches(pattern, name)


def test_whole_path_is_found_from_any_program(tmp_path, logs):
    assert_finds_the_log(tmp_path / "program", str(logs), logs)


@on_windows
@pytest.mark.parametrize("form", ["rooted", "device", "share"])
def test_paths_of_windows(tmp_path, logs, form):
    drive, rest = logs.drive, str(logs)[2:]
    folder = {"rooted": rest, "device": rf"\\?\{logs}", "share": rf"\\localhost\{drive[0]}${rest}"}[form]
    if not (tmp_path / folder).is_dir():
        pytest.skip("this machine does not share its drive with itself")
    assert_finds_the_log(tmp_path / "program", folder, logs)
