"""The base of all that a member may have besides its section, its steels and its set-up."""

from dataclasses import dataclass
from typing import ClassVar


@dataclass(frozen=True)
class Feature:
    """Something that a member has besides its section and steels. A formula covers those that it names."""

    name: ClassVar[str]
