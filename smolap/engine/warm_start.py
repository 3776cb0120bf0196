"""What one solve leaves for the next of a series, such as a sweep."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, eq=False)
class WarmStart:
    """
    entries  where each search keeps its starting points. No result rests on them
    proofs   the last proof of each level, which is used only after a check that it covers the new program
    """

    entries: dict[Hashable, Any] = field(default_factory=dict)
    proofs: dict[Hashable, Any] = field(default_factory=dict)
