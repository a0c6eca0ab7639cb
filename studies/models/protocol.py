"""The one modelling protocol: every choice that test reports leave open. None is fitted to a tested load."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class Protocol(BaseModel):
    """The global choices, each of which a study file can override. docs/protocol.md gives their sources."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    imperfection: Literal["by-wall", "walker", "dawson-walker", "median"] = "by-wall"
    """The rule for the size of local and distortional imperfections."""
    imperfection_scale: float = Field(default=1.0, gt=0, le=100)

    steel_model: Literal["coupons", "gardner-yun"] = "coupons"
    """The curve and estimate of fu of all but stainless steel: each material's own, or one published pair."""
    yielding: Literal["typical", "sharp", "gradual"] = "typical"
    """The shape of the stress-strain curve, for a carbon steel that does not give its own."""
    hardening_scale: float = Field(default=1.0, ge=0, le=3)
    """On fu - fy, in the flats' curve."""
    kinematic_hardening: float = Field(default=0.25, ge=0, le=1)
    """The share of the hardening that moves the yield surface, in forming and in the test alike."""
    corner_strength: bool = True
    cold_work_limits: bool = False
    """Whether a corner outside the limits that AISI S100 puts on its cold-work rule gains nothing."""
    corner_reach: float | None = Field(default=None, ge=0, le=10)
    """The thicknesses for which corner strength runs on into a tube's flats. None is the material's own."""

    friction: float = Field(default=0.2, ge=0, le=1)
    """Between a bearing plate and the sheet."""
    plate_contact: Literal["surface", "nodes"] = "surface"
    """Whether a plate touches and rubs the sheet's curved face, or only the nodes of its mid-surface."""
    rocking_plates: bool = True
    """Whether the plates of an ETF test can rock, as on the usual half-rounds, or stay parallel."""
    rocker_setback: float = Field(default=25.0, ge=0, le=200)
    """From the face of a rocking end plate back to its pivot, in mm, but no more than the bearing length."""
    clamping_ties: Literal["if-fastened", "always"] = "if-fastened"
    """When the strips that tie a pair of members stop the flanges from turning, as well as from spreading."""
    crippling_peak: Literal["graded", "dwell"] = "graded"
    """Whether a rise counts for less the worse the dips before it, or a peak must stand for a set stroke."""
    crippling_fall: float = Field(default=0.08, ge=0.02, le=0.5)
    """The fall in load that ends a crippling test under the graded rule, as a share of the highest load."""
    crippling_stroke: float = Field(default=0.3, ge=0.02, le=0.5)
    """The stroke at which a crippling test with no peak is judged, as a share of the depth."""
    screw_flexibility: float | None = Field(default=None, ge=0.001, le=10)
    """A screw's slip in mm for each kN. None is the Steel Deck Institute's rule, as recalled."""
    assumed_size_scale: float = Field(default=1.0, ge=0.25, le=4)
    """On every size that a rig has to assume: lengths, weld pitches, bolt heads and the spacing of braces."""
    strain_limit: float = Field(default=15.0, ge=2, le=100)
    """The multiple of the yield curvature at which a beam with no peak is judged."""

    symmetry: bool = True
    contact_stiffness_scale: float = Field(default=1.0, ge=0.01, le=100)
    resolution: float = Field(default=0.02, ge=0.001, le=0.1)
    """How far a step may depart from a straight line, as a share of the highest load."""
    thickness_points: Literal[5, 7, 9, 11] = 5
    crush_speed_scale: float = Field(default=1.0, ge=0.01, le=10)
    """On the speed at which a slow crushing test is simulated. The steel still sees the test's own rate."""
    crush_rate_law: Literal["cowper-symonds", "pan-yu"] = "cowper-symonds"
    """What a mild steel gains, in crushing, from strain rates beyond those of its coupons."""
    necking_weight: float = Field(default=0.5, ge=0, le=1)
    """Where the true stress runs past necking, in crushing: from a power law, 0, to its tangent, 1."""
    crush_stroke: float = Field(default=5 / 12, ge=0.1, le=0.75)
    """The share of the length that is crushed where no stroke is given. The default is Pan and Yu's."""
    crush_imperfections: Literal[1, 2, 3] = 3
    """The most imperfections that a crushing result is the mean of, where its mode is in doubt."""
