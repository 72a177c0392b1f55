"""How the kernel's functions are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it does without reference counts, which would cost more than the events.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """Compile a function into its callers, which spares passing it every array of the machine."""
    return cast(Function, njit(forceinline=True, no_cpython_wrapper=True, **OPTIONS)(function))


def compiled(function: Function) -> Function:
    """Compile a function that is too long, or too seldom called, to copy into each caller."""
    return cast(Function, njit(no_cpython_wrapper=True, **OPTIONS)(function))
