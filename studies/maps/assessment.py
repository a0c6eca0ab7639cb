"""One sweep, from its solved cases to its map, and to the points that should be solved next.

The shell's strength is interpolated, and each formula is then evaluated at every node. So a formula's kinks
and jumps stay sharp, and all formulas share one interpolation. A ratio is the reference over the formula: as
with test over prediction, one below 1 is unsafe.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree
from scipy.special import ndtr

from analytic.member import CriticalLoads, Member
from studies.core.results import Row
from studies.inputs.sweep import Point, Sample
from studies.maps import map_file
from studies.maps.domain import Domain, is_beyond
from studies.maps.formulas import Evaluation, MappedFormula, strip_loads
from studies.maps.map_file import CONSERVATIVE, HOLDS, UNKNOWN, UNSAFE, Comparison, SampleResult
from studies.maps.next_tests import most_telling
from studies.maps.surface import Surface, fit
from studies.run import objections
from studies.run.predictions import shell_values
from studies.run.shell_record import changed_keys, differences

_LIKELY = 2 / 3  # the least probability of a verdict: twice that of all the others together
_STRADDLE = 1.96  # standard deviations, in the straddle rule of Bryan et al. (2005), recalled
_CLEARANCE = 0.25  # of the cases' mean spacing, within which a new one would only repeat an old one


@dataclass(frozen=True)
class Assessment:
    """A sweep with the samples so far, and their shell rows by id."""

    domain: Domain
    samples: Sequence[Sample]
    rows: Mapping[str, Sequence[Row]]

    def sweep_map(self) -> map_file.SweepMap:
        domain, sweep = self.domain, self.domain.sweep
        layers = tuple(map(self._formula_map, domain.formulas))
        errors = [one.error if one else None for one in domain.uncertainties] if domain.uses_shell else []
        return map_file.SweepMap(
            name=sweep.name,
            title=sweep.title or sweep.name,
            quantity=sweep.quantity,
            against=sweep.against,
            fixed=sweep.fixed,
            axes=domain.grid.scales,
            cases=self._cases,
            tests=tuple(
                map_file.PhysicalTest(one.id, one.series, one.member.section.kind, point)
                for one, point in domain.tests
            ),
            tested_range=domain.tested_range,
            untested=tuple(domain.untested()),
            scatter=self._scatter(),
            bias=domain.bias,
            layers=layers,
            baseline=sweep.baseline,
            family=str(domain.family),
            intervals=tuple(_rounded(*one.interval()) if one else None for one in errors),
            cautions=self._cautions(),
            next_tests=self._next_tests(layers) if domain.uses_shell else (),
        )

    def next_points(self, count: int) -> list[Point]:
        """Up to `count` nodes, where the interpolation's uncertainty most exceeds the distance to a boundary.

        Each is chosen as if those before it were already solved.
        """
        domain, nodes = self.domain, self.domain.grid.nodes
        margins = [_margin(self._estimate(one)[0], domain.plan.tolerance) for one in domain.formulas]
        margin = np.nan_to_num(np.fmin.reduce(margins), nan=1e3)
        free = np.array([member is not None for member in domain.members]) & ~self._gaps
        distances = KDTree(self._x).query(nodes)[0]
        clearance = _CLEARANCE * (len(self._x) + count) ** (-1 / nodes.shape[1])
        shell, chosen = self._shell, list[Point]()
        while len(chosen) < count and (usable := free & (distances > 1e-6)).any():
            score = distances if shell is None else _STRADDLE * shell.predict(nodes)[1] - margin
            clear = usable & (distances > clearance)
            node = int(np.argmax(np.where(clear if clear.any() else usable, score, -math.inf)))
            chosen.append(domain.grid.points[node])
            distances = np.minimum(distances, np.linalg.norm(nodes - nodes[node], axis=1))
            shell = shell and shell.with_points(nodes[[node]])
        return chosen

    @cached_property
    def _cases(self) -> tuple[SampleResult, ...]:
        box = self.domain.tested_range
        cases = list(map(self._case, self.samples))
        if baselines := self.domain.sweep.baselines(self.samples):
            cases = [_over(one, self._case(baselines[one.id])) if one.value else one for one in cases]
        return tuple(replace(one, beyond=is_beyond(one.point, box)) for one in cases)

    def _case(self, sample: Sample) -> SampleResult:
        id, point, quantity = sample.id, sample.point, self.domain.sweep.quantity
        if sample.specimen is None:
            return SampleResult(id, point, "impossible", note=sample.cause)
        if not self.domain.uses_shell:
            return SampleResult(id, point, "ok")
        rows = self.rows.get(id, ())
        row = next((row for row in rows if row.quantity == quantity), None)
        if row is None or row.status == "failed" or row.value is None or row.value <= 0:
            causes = (each.note for each in (row, *rows) if each and each.status == "failed")
            return SampleResult(id, point, "failed", note=next(causes, f"the shell gave no {quantity}"))
        found = SampleResult(id, point, "ok" if row.status == "ok" else "no_peak", row.value, row.note)
        return replace(found, peak_kind=row.peak_kind, failure=row.failure)

    def _scatter(self) -> map_file.ShellError | None:
        if not (self.domain.uses_shell and (found := self.domain.shell_error).tests):
            return None
        series = tuple(one.series for one in found.programmes)
        rise = objections.protocol_rise(self.domain.record, found)
        return map_file.ShellError(found.tests, found.bias, found.cov, series, rise)

    def _cautions(self) -> tuple[str, ...]:
        domain = self.domain
        if not domain.uses_shell:
            return ()
        protocol = changed_keys(domain.formulas[0].study.protocol.model_dump(mode="json"))
        return tuple(differences(domain.shell_error.programmes, domain.plan.mesh, protocol))

    def _next_tests(self, layers: Sequence[map_file.FormulaMap]) -> tuple[map_file.NextTest, ...]:
        """A node's doubt is the probability that its likeliest verdict is wrong, summed over the formulas.

        That allows for the interpolation and the shell's bias. Where an objection stands, it is 1.
        """
        domain, grid = self.domain, self.domain.grid
        of_bias = np.array([one.bias_error if one else math.nan for one in domain.uncertainties])
        doubt = np.zeros(len(grid.points))
        for layer in layers:
            ratios, deviations = (np.array(each, dtype=float) for each in (layer.ratios, layer.deviations))
            log_ratio = np.log(np.maximum(ratios, 1e-3))
            below, above = _probabilities(log_ratio, np.hypot(deviations, of_bias), domain.plan.tolerance)
            own = 1 - np.maximum.reduce([below, above, 1 - below - above])
            own[np.isin(list(layer.verdicts), [*map_file.DOUBTS.values(), map_file.GAP, UNKNOWN])] = 1
            doubt += np.where(np.array(list(layer.outside)) == "0", np.nan_to_num(own), 0)
        chosen = most_telling(grid.nodes, doubt, grid.unit([point for _, point in domain.tests]))
        return tuple(map_file.NextTest(grid.points[node], share) for node, share in chosen)

    def _like_tests(self, mapped: MappedFormula) -> objections.LikeTests:
        domain, published = self.domain, mapped.published_id
        tests = [one for one, _ in domain.tests if domain.uses_shell]
        return objections.like_tests(
            domain.record, domain.family, tests, lambda member: mapped.evaluate(member).value, published
        )

    def _upheld(self, member: Member | None, ratio: float, like: objections.LikeTests) -> str:
        """The letter for a ratio that looks unsafe: that of the first objection which stands, if any does."""
        if member is None or not self.domain.uses_shell:
            return UNSAFE
        found = self.domain.uncertainty(member)
        rise = objections.protocol_rise(self.domain.record, found)
        allowed = objections.highest_ratios(ratio, found, rise, like.ratio_near(member))
        least = 1 - self.domain.plan.tolerance
        return next((letter for name, letter in map_file.DOUBTS.items() if allowed[name] >= least), UNSAFE)

    @cached_property
    def _x(self) -> np.ndarray:
        return self.domain.grid.unit([case.point for case in self._cases])

    @cached_property
    def _log_shell(self) -> np.ndarray:
        return np.log([self.domain.bias * (case.value or math.nan) for case in self._cases])

    @cached_property
    def _shell(self) -> Surface | None:
        return self._fitted(self._log_shell)

    def _fitted(self, values: np.ndarray) -> Surface | None:
        good = np.array([case.status == "ok" for case in self._cases]) & np.isfinite(values)
        return fit(self._x[good], values[good])

    @cached_property
    def _gaps(self) -> np.ndarray:
        """The nodes whose nearest case gave no strength. Nothing is interpolated across them."""
        tried = [index for index, case in enumerate(self._cases) if case.status != "impossible"]
        _, nearest = KDTree(self._x[tried]).query(self.domain.grid.nodes)
        return np.array([self._cases[index].status != "ok" for index in tried])[nearest]

    def _at_cases(self, mapped: MappedFormula) -> tuple[np.ndarray, list[Evaluation]]:
        """The ratio's logarithm (a lower bound where the shell reached no peak), and the formula's values."""
        found = [
            mapped.evaluate(one.specimen.member if one.specimen else None, shell=shell)
            for one, shell in zip(self.samples, self._shell_values, strict=True)
        ]
        return _log_ratio(found, self._log_shell if self.domain.uses_shell else None), found

    @cached_property
    def _shell_values(self) -> list[dict[str, float]]:
        return [shell_values(self.rows.get(one.id, ())) for one in self.samples]

    def _at_nodes(self, mapped: MappedFormula) -> list[Evaluation]:
        """A user's limits, and the strength's sign, may depend on buckling loads, which are interpolated."""
        domain, formula = self.domain, mapped.formula
        if not (formula.definitions and domain.is_interpolated(mapped)):
            return domain.at_nodes[formula.id]
        known = {name: [each.get(name) for each in self._shell_values] for name in formula.shell_quantities}
        modes = tuple(vars(CriticalLoads())) if formula.uses_critical_loads else ()
        strips = [
            strip_loads(one.specimen.member) if modes and one.specimen else None for one in self.samples
        ]
        known |= {mode: [getattr(each, mode, None) for each in strips] for mode in modes}
        surfaces = {name: self._fitted(np.log([x or math.nan for x in each])) for name, each in known.items()}
        loads = {name: np.exp(one.predict(domain.grid.nodes)[0]) for name, one in surfaces.items() if one}
        found = []
        for node, member in enumerate(domain.members):
            here = {name: float(values[node]) for name, values in loads.items()}
            found.append(mapped.evaluate(member, CriticalLoads(*map(here.get, modes)), shell=here))
        return found

    def _estimate(self, mapped: MappedFormula) -> tuple[np.ndarray, np.ndarray, Surface | None]:
        """The logarithm of the ratio at each node, its standard deviation, and the surface behind them."""
        domain, at_nodes = self.domain, self.domain.at_nodes[mapped.formula.id]
        if not domain.uses_shell:
            return _log_ratio(at_nodes), np.zeros(len(at_nodes)), None
        of_ratio = domain.is_interpolated(mapped)
        if (surface := self._fitted(self._at_cases(mapped)[0]) if of_ratio else self._shell) is None:
            return np.full(len(at_nodes), math.nan), np.full(len(at_nodes), math.nan), None
        mean, deviation = surface.predict(domain.grid.nodes)
        known = np.array([one.covered for one in at_nodes]) & ~self._gaps
        return np.where(known, mean if of_ratio else _log_ratio(at_nodes, mean), math.nan), deviation, surface

    def _formula_map(self, mapped: MappedFormula) -> map_file.FormulaMap:
        domain, tolerance = self.domain, self.domain.plan.tolerance
        log_ratio, deviation, surface = self._estimate(mapped)
        at_nodes, like = self._at_nodes(mapped), self._like_tests(mapped)
        cases, letters = self._compared_cases(mapped, like), verdicts(log_ratio, deviation, tolerance)
        for node in np.flatnonzero(letters == UNSAFE):
            letters[node] = self._upheld(domain.members[node], math.exp(log_ratio[node]), like)
        letters[self._gaps] = map_file.GAP
        letters[[one.value <= 0 for one in at_nodes]] = map_file.NO_STRENGTH
        letters[[not one.covered for one in at_nodes]] = map_file.BLANK
        # A verdict is firm where it is a standard deviation of shell and interpolation from any boundary.
        firm = _margin(log_ratio, tolerance) >= np.hypot(deviation, self._shell_deviations)
        firm &= np.isin(letters, [HOLDS, CONSERVATIVE, UNSAFE])
        for node in np.flatnonzero(firm):  # nor is it firm where the tests nearby give another
            if (member := domain.members[node]) and (tested := like.ratio_near(member)) > 0:
                firm[node] = verdicts(np.log(tested), 0.0, tolerance) == letters[node]
        safe = 1 - _probabilities(log_ratio, deviation, tolerance)[0] >= _LIKELY
        inside = np.array([not one.breaches for one in at_nodes])
        limits = mapped.limits([one.specimen.member for one in self.samples if one.specimen])
        return map_file.FormulaMap(
            formula=mapped.formula.id,
            title=mapped.formula.title,
            limits=tuple((one.parameter, _finite(one.low), _finite(one.high)) for one in limits),
            cases=cases,
            tests=self._compared_tests(mapped),
            ratios=tuple(_finite(round(value, 4)) for value in np.exp(log_ratio).tolist()),
            deviations=tuple(_finite(round(value, 3)) for value in deviation.tolist()),
            verdicts="".join(np.where(firm, np.char.upper(letters), letters)),
            outside="".join(np.where(inside, "0", "1")),
            validation=_cross_validation(surface),
            holds=self._largest_box(inside & (letters == HOLDS), cases, {HOLDS}),
            safe=self._largest_box(inside & safe & ~self._gaps, cases, {HOLDS, CONSERVATIVE}),
            lowest=self._extreme(np.where(inside, log_ratio, math.nan), 1),
            highest=self._extreme(np.where(inside, log_ratio, math.nan), -1),
            outside_tests=tuple(
                map_file.OutsideTests(one.series, score.n, score.mean, score.lowest)
                for one in domain.outside
                if (score := one.formulas.get(mapped.published_id))
            ),
        )

    @cached_property
    def _shell_deviations(self) -> list[float]:
        """At each node. They are infinite where the record is too short for any verdict to be firm."""
        return [
            one.error.deviation if one and one.error and one.tests >= objections.FEWEST_TESTS else math.inf
            for one in self.domain.uncertainties
        ]

    def _compared_cases(self, mapped: MappedFormula, like: objections.LikeTests) -> tuple[Comparison, ...]:
        found = list(map(self._compared, *self._at_cases(mapped)))
        for index, (sample, case, one) in enumerate(zip(self.samples, self._cases, found, strict=True)):
            if case.status == "no_peak" and one.verdict != CONSERVATIVE:  # a lower bound shows nothing else
                found[index] = replace(one, verdict=UNKNOWN)
            elif one.verdict == UNSAFE and one.ratio and sample.specimen:
                found[index] = replace(one, verdict=self._upheld(sample.specimen.member, one.ratio, like))
        return tuple(found)

    def _compared_tests(self, mapped: MappedFormula) -> tuple[Comparison, ...]:
        tested = [(one.member, one.tested.get(self.domain.sweep.quantity)) for one, _ in self.domain.tests]
        found = [mapped.evaluate(member if result else None) for member, result in tested]
        log_ratios = _log_ratio(found, np.log([result or math.nan for _, result in tested]))
        return tuple(map(self._compared, log_ratios, found))

    def _compared(self, log_ratio: float, found: Evaluation) -> Comparison:
        verdict = str(verdicts(np.array(log_ratio), 0.0, self.domain.plan.tolerance))
        return Comparison(_finite(math.exp(log_ratio)), verdict, "; ".join(found.breaches))

    def _largest_box(
        self, good: np.ndarray, cases: Sequence[Comparison], wanted: set[str]
    ) -> map_file.Box | None:
        """A case with another verdict rules out its nearest node, whatever the smoother surface says."""
        contrary = [
            case.status != "impossible" and one.verdict not in wanted
            for case, one in zip(self._cases, cases, strict=True)
        ]
        if self.domain.uses_shell and any(contrary):
            good[KDTree(self.domain.grid.nodes).query(self._x[contrary])[1]] = False
        return self.domain.grid.largest_box(good)

    def _extreme(self, log_ratio: np.ndarray, sign: int) -> map_file.Extreme | None:
        if np.isnan(log_ratio).all():
            return None
        node = int(np.nanargmin(sign * log_ratio))
        return map_file.Extreme(self.domain.grid.points[node], math.exp(log_ratio[node]))


def _over(case: SampleResult, baseline: SampleResult) -> SampleResult:
    """The case as a share of its baseline. Without a strength for that, it has no result."""
    if baseline.status != "ok" or not (case.value and baseline.value):
        note = f"its baseline, {baseline.id}, gave no strength: {baseline.note}"
        return replace(case, status="failed", value=None, note=note, peak_kind="", failure="")
    peak_kind = "limit" if baseline.peak_kind == "limit" else case.peak_kind
    return replace(case, value=case.value / baseline.value, peak_kind=peak_kind)


def verdicts(log_ratio: np.ndarray, deviation: np.ndarray | float, tolerance: float) -> np.ndarray:
    """A letter for each ratio. The verdict is unknown where its probability is below 2/3."""
    below, above = _probabilities(log_ratio, deviation, tolerance)
    likely = [below >= _LIKELY, above >= _LIKELY, 1 - below - above >= _LIKELY]
    return np.select(likely, [UNSAFE, CONSERVATIVE, HOLDS], UNKNOWN)


def _probabilities(log_ratio: np.ndarray, deviation: np.ndarray | float, tolerance: float) -> np.ndarray:
    """That a log-normal ratio is below 1 - tolerance, and that it is above 1 + tolerance."""
    distances = [math.log(1 - tolerance) - log_ratio, log_ratio - math.log(1 + tolerance)]
    return ndtr(np.array(distances) / np.maximum(deviation, 1e-12))


def _margin(log_ratio: np.ndarray, tolerance: float) -> np.ndarray:
    """How far each ratio is from the nearer boundary."""
    return np.minimum(abs(log_ratio - math.log(1 - tolerance)), abs(log_ratio - math.log(1 + tolerance)))


def _log_ratio(found: Sequence[Evaluation], log_reference: np.ndarray | None = None) -> np.ndarray:
    """Against the evaluations' own references, unless one is given. NaN where either side is not positive."""
    if log_reference is None:
        log_reference = np.log([one.reference if one.reference > 0 else math.nan for one in found])
    return log_reference - np.log([one.value if one.value > 0 else math.nan for one in found])


def _cross_validation(surface: Surface | None) -> map_file.CrossValidation | None:
    if surface is None or surface.errors is None:
        return None
    errors = np.expm1(surface.errors)
    return map_file.CrossValidation(len(errors), math.sqrt(np.mean(errors**2)), float(abs(errors).max()))


def _rounded(low: float, high: float) -> tuple[float, float]:
    return round(low, 3), round(high, 3)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
