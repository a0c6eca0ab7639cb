"""Local and distortional loads of a member with web holes, by the approximations of AISI S100-16, 2.3.2.

Strips run the whole length, so they cannot hold a hole. The local load is the lower of the gross section's
and the net section's, whose buckles are no longer than the hole. The distortional load is that of the section
with a thinner web. Each stand-in carries the load on its own area, and about its own neutral axis.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from analytic.holes import WebHoles
from analytic.sections.geometry import Section
from analytic.sections.wireframe import Wireframe
from fem.strips.model import Buckle, Strips, groups
from fem.strips.naming import Named
from fem.strips.waves import Analysis

_TRIALS = 12  # half-wavelengths, over a factor of ten up to the hole's length; the minimum is then within 1 %
_READINGS = ("lowest", "braced", "purely_distortional")  # the ways in which a distortional load is read

Loading = Callable[[Wireframe], tuple[Strips, float]]
"""A wire's strips under a unit strain or curvature, and the load that this takes."""


@dataclass(frozen=True)
class HoledSection:
    """One body's `gross` wire, and its `net` one, with next to no thickness across the `holes`."""

    section: Section
    holes: WebHoles
    gross: Wireframe
    net: Wireframe
    loading: Loading

    def modes(self, analysis: Analysis, whole: Named) -> Named:
        """The `whole` section's named modes, from its `analysis`, with holes. Factors stay on its load."""
        at_hole = self.local_at_hole()
        local, guide_local = (_lower(each, at_hole) for each in (whole.local, whole.guide_local))
        if whole.distortional is None:  # the Guide may count a plain flange's local mode as both
            return Named(local, None, guide_local, whole.guide_distortional and guide_local)
        distortional = guide_distortional = self._distortional(analysis, whole.distortional)
        if whole.guide_distortional and whole.guide_distortional is not whole.distortional:
            guide_distortional = self._distortional(analysis, whole.guide_distortional)
        return Named(local, distortional, guide_local, guide_distortional)

    def local_at_hole(self) -> Buckle | None:
        """The net section's lowest mode that fits within a hole's length."""
        shortest = min(max(self.holes.along / 10, 2 * self.gross.thickness.min()), self.holes.along)
        lengths = np.geomspace(shortest, self.holes.along, _TRIALS)
        return self._net(lengths, "the net section at a hole, over no more than the hole's length")

    def _distortional(self, analysis: Analysis, whole: Buckle) -> Buckle:
        """At the whole section's half-wavelength Lcrd, with the webs thinned to t (1 - Lh/Lcrd)^(1/3).

        Several holes to a half-wave are a pattern, and then the net share of the web's area stands for the
        bracket if it is less. A hole about as long as the half-wave leaves the net section, a lower bound.
        """
        length, holes, webs = whole.half_wavelength, self.holes, self.section.webs
        left = 1 - holes.along / length
        if holes.spacing and holes.spacing < length:
            left = min(left, 1 - holes.area / (holes.spacing * min(web.length for web in webs)))
        found = [self._net(np.array([length]), "the net section, as the holes leave little of the web")]
        if left > 0:
            in_web = np.array([any(each in web.segments for web in webs) for each in self.gross.segment])
            thinned = replace(
                self.gross, thickness=self.gross.thickness * np.where(in_web, left ** (1 / 3), 1)
            )
            strips, rigidity = self.loading(thinned)
            before, wave = analysis.wave(length), Analysis(strips).wave(length)
            reading = next(
                name
                for name in _READINGS
                if math.isclose(getattr(before, name)[0], whole.factor, rel_tol=1e-6)
            )
            factor, mode = getattr(wave, reading)
            note = f"the web thinned to {left ** (1 / 3):.3f} t for its holes"
            found.append(wave.buckle(factor * rigidity / self.loading(self.gross)[1], mode, note))
        highest = max(filter(None, found), key=lambda buckle: buckle.factor, default=whole)
        return min(highest, whole, key=lambda buckle: buckle.factor)

    def _net(self, lengths: np.ndarray, note: str) -> Buckle | None:
        """The lowest mode at any of these half-wavelengths, of the pieces into which the holes part it."""
        strips, rigidity = self.loading(self.net)
        solid = strips.thickness > 1e-3 * self.gross.thickness.min()
        ties = strips.ties[np.isin(strips.ties, strips.ends[solid]).all(axis=1)]
        piece = groups(np.vstack([strips.ends[solid], ties]), len(strips.nodes))
        lowest = None
        for label in np.unique(piece[strips.ends[solid]]):
            own, nodes = solid & (piece[strips.ends[:, 0]] == label), np.flatnonzero(piece == label)
            if strips.stress[own].max() <= 0:
                continue
            analysis = Analysis(_piece(strips, own, nodes))
            wave = min(map(analysis.wave, lengths), key=lambda wave: wave.lowest[0])
            factor = wave.lowest[0] * rigidity / self.loading(self.gross)[1]
            if math.isfinite(factor) and (lowest is None or factor < lowest.factor):
                shape = np.zeros_like(strips.nodes)
                shape[nodes] = analysis.matrices.shape(wave.pencil.displacement(wave.lowest[1]))
                on_gross = shape[KDTree(strips.nodes).query(self.gross.nodes)[1]]
                lowest = Buckle(
                    factor, float(wave.half_wavelength), on_gross, note, wave.shares(wave.lowest[1])
                )
        return lowest


def _piece(strips: Strips, own: np.ndarray, nodes: np.ndarray) -> Strips:
    """The strips that `own` marks, as a section of their own on these rising `nodes`."""
    ties = strips.ties[np.isin(strips.ties, nodes).all(axis=1)]
    values = {name: getattr(strips, name)[own] for name in ("thickness", "E", "nu", "stress", "flat")}
    ends, ties = np.searchsorted(nodes, strips.ends[own]), np.searchsorted(nodes, ties)
    return Strips(strips.nodes[nodes], ends, ties=ties, **values)


def _lower(one: Buckle | None, other: Buckle | None) -> Buckle | None:
    return min(filter(None, (one, other)), key=lambda buckle: buckle.factor, default=None)
