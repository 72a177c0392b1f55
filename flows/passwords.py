"""The password of the server that `fleetram serve` starts, in a file that only its user can read."""

import os
import secrets
import sys
from pathlib import Path

from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import FleetramError


def password_file(folder: Folder) -> Path:
    return folder.private / "password"


def new_password() -> str:
    """In the form that Prefect takes, `user:password`."""
    return f"fleetram:{secrets.token_urlsafe(24)}"


def read_password(folder: Folder) -> str | None:
    try:
        return password_file(folder).read_text(encoding="utf-8", errors="replace").strip() or None
    except FileNotFoundError:
        return None
    except PermissionError:
        raise FleetramError(
            f"{folder.root} is being served with another user's password. Run this command as that user, "
            "or use `fleetram run --direct`."
        ) from None


def keep_password(folder: Folder) -> str:
    """Return the password, which lasts from one start to the next unless others could have read it."""
    path = password_file(folder)
    password = (read_password(folder) if _is_private(path) else None) or new_password()
    path.unlink(missing_ok=True)
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
        is_private = _restrict(path)
        if is_private:
            file.write(password.encode())
    if not is_private:
        path.unlink()
        raise FleetramError(
            f"The disk of {folder.root} cannot keep a file from other users, so it cannot hold the server's "
            "password. Move the program to a local disk, or remove `password` from [schedule]."
        )
    return password


if sys.platform == "win32":
    import ctypes

    _TOKEN_USER, _OWN_TOKEN, _PROTECTED_ACCESS_LIST = 1, -4, 0x80000004

    def _restrict(path: Path) -> bool:
        """Give this account full access, and let the file inherit nothing from its folder."""
        system, size = ctypes.windll.advapi32, ctypes.c_ulong()
        user, account, descriptor = (ctypes.c_void_p * 64)(), ctypes.c_wchar_p(), ctypes.c_void_p()
        token, describe = (
            ctypes.c_void_p(_OWN_TOKEN),
            system.ConvertStringSecurityDescriptorToSecurityDescriptorW,
        )
        try:
            return bool(
                system.GetTokenInformation(token, _TOKEN_USER, user, ctypes.sizeof(user), ctypes.byref(size))
                and system.ConvertSidToStringSidW(ctypes.c_void_p(user[0]), ctypes.byref(account))
                and describe(f"D:P(A;;FA;;;{account.value})", 1, ctypes.byref(descriptor), None)
                and system.SetFileSecurityW(str(path), _PROTECTED_ACCESS_LIST, descriptor)
            )
        finally:
            ctypes.windll.kernel32.LocalFree(account)
            ctypes.windll.kernel32.LocalFree(descriptor)

    def _is_private(path: Path) -> bool:
        """The access list is not read back: it is set again at each start."""
        return os.access(path, os.R_OK)

else:

    def _restrict(path: Path) -> bool:
        return _is_private(path)

    def _is_private(path: Path) -> bool:
        return os.access(path, os.R_OK) and not path.stat().st_mode & 0o077
