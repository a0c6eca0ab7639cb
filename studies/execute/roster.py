"""Which workers can be given a case: those that have the client's solver, and have compiled it."""

from collections import Counter
from collections.abc import Collection, Mapping

from distributed.comm import get_address_host
from rich.console import Console

from studies.core.errors import RunError
from studies.core.progress import warn
from studies.execute.worker import libraries

_DEATHS_BEFORE_COMPILING = 3


class Roster:
    """A worker that cannot get ready is left out, as it would otherwise fail every case at full speed."""

    def __init__(self, compiled: set[str], console: Console) -> None:
        self.ready: set[str] = set()
        self._compiled, self._console, self._ours = compiled, console, libraries()
        self._asked: set[str] = set()
        self._unfit: dict[str, str] = {}
        self._deaths: Counter[str] = Counter()
        self._said: set[str] = set()

    def to_ask(self, workers: Collection[str]) -> list[str]:
        """Those to get ready now. One on each host goes first, and compiles for the rest."""
        compiling = {get_address_host(worker) for worker in self._asked} - self._compiled
        chosen = []
        for worker in workers:
            if worker in self.ready or worker in self._asked or worker in self._unfit:
                continue
            if (host := get_address_host(worker)) not in compiling:
                chosen.append(worker)
                compiling |= {host} - self._compiled
        self._asked.update(chosen)
        return chosen

    def accept(self, worker: str, theirs: Mapping[str, str]) -> None:
        self._asked.discard(worker)
        self.ready.add(worker)
        self._compiled.add(host := get_address_host(worker))
        del self._deaths[host]
        if differ := [f"{n} {theirs.get(n)}, not {v}" for n, v in self._ours.items() if theirs.get(n) != v]:
            self._warn_once(
                f"Workers have {'; '.join(differ)}. The results record only the client's versions."
            )

    def refuse(self, worker: str, why: str) -> None:
        self._asked.discard(worker)
        self._unfit[worker] = why

    def lose(self, worker: str) -> None:
        """Takes note of a worker that went away while it was getting ready."""
        self._asked.discard(worker)
        self._deaths[get_address_host(worker)] += 1

    def review(self, workers: Collection[str]) -> None:
        """Warns of the workers that are left out. It is an error if there has never been another kind."""
        unfit = {worker: self._unfit[worker] for worker in workers if worker in self._unfit}
        if not self.ready and unfit and len(unfit) == len(workers):
            raise RunError(f"no worker can solve: {next(iter(unfit.values()))}")
        if not self.ready and self._deaths.total() >= _DEATHS_BEFORE_COMPILING * max(1, len(workers)):
            raise RunError("no worker can solve: they die as they load the solver. Do they lack memory?")
        for worker, why in unfit.items() if self.ready else ():
            self._warn_once(f"Workers on {get_address_host(worker)} are left out: {why}")

    def _warn_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            warn(self._console, text)
