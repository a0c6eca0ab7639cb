"""The one modelling protocol: every choice that the test reports leave open."""

from pydantic import BaseModel, ConfigDict, Field


class Protocol(BaseModel):
    """The global choices, each of which a study file can override. All are pure numbers, flags or words."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    imperfection_scale: float = Field(default=1.0, gt=0, le=100)
    corner_strength: bool = True
