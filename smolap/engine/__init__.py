"""A model in, a solution out. The numerical libraries load with the first solve, not with this package."""

from smolap.engine.options import Options, Relaxation
from smolap.engine.plan import Plan, evaluate
from smolap.engine.solution import Conflict, Progress, Solution

__all__ = ["Conflict", "Options", "Plan", "Progress", "Relaxation", "Solution", "evaluate"]
