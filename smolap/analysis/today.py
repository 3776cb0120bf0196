"""The best that today's sites can do, to set beside a plan."""

from dataclasses import replace

from smolap.engine import SolveResult, solve
from smolap.network.outcome import as_today

# With the sites fixed little is left to search, and the report must not keep the user waiting.
_MOST_SECONDS = 5.0


def today(found: SolveResult) -> SolveResult | None:
    """None unless there is a plan, and its study marks some sites as existing."""
    if not (found.plan and (model := as_today(found.model))):
        return None
    return solve(model, replace(found.options, time_limit=_MOST_SECONDS, caps={}, start=None))
