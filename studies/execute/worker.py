"""What runs on a worker, which may have been installed apart from the client and started by anyone.

It reads no study and writes no result: a model comes over the network, and its case file goes back.
"""

import pickle
import platform
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import cloudpickle
from threadpoolctl import threadpool_limits

from studies.core.errors import RunError, cause
from studies.core.results import Row, ShellResult
from studies.execute.time_limit import TimeLimit
from studies.run.predictions import checked
from studies.store import case_file

_LIBRARIES = ("cfsverify", "numpy", "scipy", "numba", "distributed")


@dataclass(frozen=True)
class Solved:
    """A result's rows, and the content of its case file. The worker compresses that, to spare the client."""

    rows: tuple[Row, ...]
    content: bytes

    @classmethod
    def of(cls, result: ShellResult) -> "Solved":
        result = replace(result, rows=tuple(map(checked, result.rows)))
        return cls(result.rows, case_file.encode(result))


@dataclass(frozen=True)
class Orders:
    """What to do with each case. `version` gives the worker's solver, and `expected` is the client's."""

    solve: Callable[[Any, bool], ShellResult]
    warm_up: Callable[[], object]
    version: Callable[[], str]
    expected: str
    collapse: bool
    limit: TimeLimit | None = None


def packed(value: object) -> bytes:
    """A value for memory and the network, never for a file. A model shrinks to a fifteenth.

    The scheduler passes bytes on as they are, where it would unpack and repack a model.
    """
    return zlib.compress(cloudpickle.dumps(value), 1)


def get_ready(packed_orders: bytes) -> dict[str, str]:
    """Checks the solver and compiles it, so that no case's time includes that. Gives the libraries here."""
    orders: Orders = _unpacked(packed_orders)
    _require_same_solver(orders)
    orders.warm_up()
    return libraries()


def solve(packed_orders: bytes, packed_case: bytes) -> Solved | str:
    """The solved case, or the cause of its failure."""
    try:
        orders: Orders = _unpacked(packed_orders)
        _require_same_solver(orders)
        work = partial(_on_one_thread, orders, _unpacked(packed_case))
        return Solved.of(orders.limit.enforce(work, may_exit=_is_replaceable()) if orders.limit else work())
    except Exception as error:
        return cause(error)


def libraries() -> dict[str, str]:
    """The versions that client and workers should share."""
    found = {"Python": ".".join(platform.python_version_tuple()[:2])}
    for name in _LIBRARIES:
        try:
            found[name] = version(name)
        except PackageNotFoundError:
            found[name] = "not installed"
    return found


def _unpacked(content: bytes) -> Any:
    return pickle.loads(zlib.decompress(content))


def _require_same_solver(orders: Orders) -> None:
    if (found := orders.version()) != orders.expected:
        raise RunError(
            f"the worker has solver {found}, the client {orders.expected}: install one cfsverify on both"
        )


def _on_one_thread(orders: Orders, case: Any) -> ShellResult:
    with threadpool_limits(1):
        return orders.solve(case, orders.collapse)


def _is_replaceable() -> bool:
    """Whether this process runs nothing else, and has a nanny to start it again."""
    from distributed import get_worker

    worker = get_worker()
    return bool(worker.nanny) and worker.state.nthreads == 1
