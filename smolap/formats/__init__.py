"""Models from files and to files, in any of the formats."""

from smolap.formats.dispatch import load, save
from smolap.formats.loaded import Loaded

__all__ = ["Loaded", "load", "save"]
