"""Every tolerance and limit of the engine, with its unit and its reason.

A *share* is relative to the size of a sum: the total of its terms without their signs. A *scaled* figure is in the
units of `lp/scaling.py`, where a program's numbers are near 1. *Own units* are those of the user's model.

Only the first three groups decide what is called optimal, infeasible or unbounded. The others steer the methods,
whose results are verified afterwards.
"""

# Verification of plans and verdicts

ROUNDING = 1e-15  # Share. What floating point does to a sum: about four units in the last place.
ACCUMULATED_ROUNDING = 1e-13  # Share. The same for a figure that was worked out from other computed figures.
DEVIATION = 1e-12  # Share. A row this near its target meets it. Small linear programs are held to it too.
LARGE_LP_FEASIBILITY = 1e-10  # Share. For the rows of a linear program too large to solve in fractions.
HARD_ROW = 1e-9  # Share. A plan may break a hard row by this much, as one copied from a report does.
PENALTY = 1e-10  # Share. For the expected penalty, which is reached by approximation.
LARGEST_ALLOWANCE = 1e-3  # Own units. No share counts for more, unless rounding itself is larger.
REDUCED_COST = 1e-11  # Share. A larger reduced cost is never taken for zero.
REDUCED_COST_ROUNDING = 1e-14  # Share. A smaller one cannot be told from zero without fractions.
SMALLEST_COST = 1e-6  # Of the smallest cost. Between those two, so that a heavy weight hides no light one.
FARKAS_MARGIN = 0.25  # Of the rows' allowance. A certificate must hold with the rows widened by this much.
RAY = 1e-12  # Share. A row that moves no more than this along a ray stays where it is.
VECTOR_ZEROS = (1e-13, 1e-10, 0.0)  # Of a vector's largest entry. Each is tried as the limit of its zeros.

# Ties between achievements

LEVEL_RESOLUTION = 1e-9  # Of a level's unit: its least weighted coefficient, or 1. The error near zero.
TIE = 1e-7  # Of a level's unit. Two solves of one problem can differ by this much.
LARGEST_TIE = 0.25  # Own units. No tie or gap is wider, so achievements that differ by 1 never tie.
RELATIVE_GAP = 1e-11  # Of the achievement. Added to the tie when a bound is compared with a plan.
GRANULARITY_MARGIN = 1e-3  # Of the objective granularity. By how much a bound must pass a multiple of it.
# Ratio. Weights further apart are not added into one cost, which would lose digits.
WIDEST_FOLDED_WEIGHTS = 1e6
MOST_DECIMALS = 6  # Places. Figures with more have no common step that could be of use.
LARGEST_WHOLE = 2.0**53  # Up to here floating point holds every whole number.

# HiGHS's branch-and-cut

HIGHS_MIP_TOLERANCES = (1e-6, 1e-9)  # Scaled. Its default, and a tighter one for where that is too coarse.
HIGHS_STEP_MARGIN = 1e3  # Ratio. Its bound counts only if the least step is this far above its tolerance.
HIGHS_RELATIVE_STEP = 1e-6  # Of the achievement. The least step of a level that has continuous variables.
HIGHS_AGREEMENT = 100.0  # Of the tie. How near its bound must be to a verified plan, where there is no step.
HIGHS_LARGEST_LIMIT = 1e7  # Scaled, in a row with an integer variable. At 5e8 it has proved a wrong bound.
# Ratio of a row's entries. Beyond it, a 0-1 variable at 1e-6 switches a whole unit on.
HIGHS_WIDEST_ROW = 1e6
HIGHS_NARROWEST_RANGE = 1e-3  # Scaled. With a narrower range for a variable, it has cut off the best plan.

# Simplex in fractions

RATIONAL_ROWS, RATIONAL_ENTRIES = 80, 1500  # The largest program: it takes seconds at worst.
RATIONAL_DIGITS = 13  # A float within rounding of a decimal with this many digits stands for that decimal.

# Revised simplex

PRIMAL_FEASIBILITY = 1e-10  # Scaled. How far a basic variable may lie outside a bound of size 1.
DUAL_FEASIBILITY = 1e-10  # Scaled. How far Harris's ratio test lets a reduced cost take the wrong sign.
HIGHS_FEASIBILITY = 1e-9  # Scaled. Both of those, for HiGHS's simplex method.
HIGHS_SMALLEST_ENTRY, HIGHS_INFINITY = 1e-12, 1e150  # Scaled. As far out as it accepts them.
PIVOT = 1e-9  # Scaled. A smaller entry is a pivot only when there is no other.
ZERO = 1e-13  # Of a vector's largest entry. A smaller entry is rounding.
POINT_ZERO = 1e-11  # Scaled. A smaller value of a variable is zero, if the rows hold without it.
LARGEST_CORRECTION = 1e-9  # Own units. Rounding a value to a short decimal moves it no further.
# Of the pivot. If its row and its column disagree by more, the basis is factored again.
PIVOT_AGREEMENT = 1e-8
DEGENERATE_STEP = 1e-11  # Scaled. A shorter step is a degenerate pivot.
PIVOTS_BEFORE_BLAND = 200  # Degenerate primal pivots in a row. Bland's rule is slow, so it comes late.
PIVOTS_BEFORE_PERTURBATION = 20  # Degenerate dual pivots in a row. Perturbation is cheap, so it comes early.
BLAND_PIVOT = 1e-3  # Of the largest pivot. Bland's rule passes over smaller ones, for stability.
PERTURBATION = 1e-6  # Of each cost. Far above the dual tolerance and far below the costs.
DEVEX_RESET = 1e8  # A larger reference weight no longer says anything, and all are reset.
# The range of dual steepest-edge weights, which updates can drive to 0 or overflow.
EDGE_WEIGHTS = (1e-4, 1e20)
MOST_UPDATES = 48  # Of the basis between factorisations. After that, the updates cost more than they save.
DENSE_BASIS = 120  # Rows. Up to here a dense inverse is quicker than a sparse LU, and needs no scipy.
SIMPLEX_RUNS = 12  # Of the dual or the primal method in one solve. Every third widens the tolerances tenfold.
BASE_PIVOTS, PIVOTS_PER_VARIABLE = 10_000, 50  # A solve that takes more is stalling, and starts afresh.
SCALING_PASSES = 6  # Of geometric means. They hardly move after that.
SCALED_COST_RANGE = 1e7  # The largest scaled cost, when the smallest cannot be 1 as well.
SCALED_LIMIT_RANGE = (1e-3, 1e6)  # Where the smallest limit and the lower quartile of the limits are kept.
FINER_UNITS = 2.0**-17  # Factor on all units for a last solve: absolute tolerances then count for nothing.
# A program with this many columns, and this many to a row, is sifted.
SIFTING_COLUMNS, SIFTING_RATIO = 5000, 8
SIFTING_FIRST_COLUMNS = 4  # For each row. Most centres are served from one of their nearest sites.
BOUND_LOSS = 1e-7  # Of the objective. A verified bound further below it is worth a better solve.

# Presolve

SIMPLIFY_PASSES, TIGHTEN_PASSES, PROPAGATION_PASSES = 20, 4, 8  # Later passes seldom gain anything.
WHOLE_BOUND = 1e-11  # Of the bound. One this near a whole number is that number.
NARROWEST_IMPLIED_RANGE = 1e-5  # Share. Left to a continuous variable, to keep clear of the tolerances.
BOUND_GAIN = 0.05  # Of a continuous variable's range. Smaller gains would go on for ever.
LARGEST_IMPLIED_BOUND = 1e12  # Own units. A larger bound harms the scaling more than it helps.
LEAST_EXCESS = 1e-9  # Share. A row that can be broken by less keeps its coefficients.

# Branch-and-bound

INTEGRALITY = 1e-7  # Own units. A value this near a whole number is worth trying as one.
STRONG_BRANCHING_CANDIDATES, STRONG_BRANCHING_PIVOTS = 6, 30  # At one node. Enough to rank the candidates.
LEAST_FRACTION = 1e-3  # Own units. A smaller fraction says nothing about a pseudocost or a cut.
LEAST_PSEUDOCOST = 1e-3  # Of the mean. Keeps a product of scores from being zero.
INFEASIBLE_PSEUDOCOST = 10.0  # Of the mean. What an infeasible branch counts for.
UP_BRANCH_FIRST = 0.3  # Fraction. Rounding up opens a site, which more often leads to a plan.
FIRST_DIVE = 300  # Nodes. A small search is over before a dive would have paid.
LARGE_SEARCH = 50_000  # Entries. Such a search needs a plan early, and goes to HiGHS after its root.
MOST_DIVED = 500  # Integer variables. With more, a dive at the root takes too many linear programs.
TAILING_OFF = 1e-3  # Of the bound. In a large search, a round of cuts that gains less is the last.
SHORTEST_CHAIN = 3  # Variables. A level that lies on a chain of so many is solved by bisection.
MOST_TIED_NODES = 30  # More are searched at the next level as the one node that covers them all.
NODES_BEFORE_HIGHS = 50  # Most levels are proved by then, in less time than HiGHS takes to start.
LOCATION_NODES_BEFORE_HIGHS = 20_000  # Where the built-in search is known to be the quicker.
# It is so with up to this many integer variables, this share of them sites.
MOST_SITES, SITE_SHARE = 200, 0.83
LARGE_PROGRAM = 1000  # Columns. From here on, a level that is met anyway takes time worth saving.
SURROGATE_SECONDS = (
    5.0  # For the sites alone. If they are that hard, the time is better spent with the flows.
)
LAST_PLAN_SECONDS = 1.0  # For one more try at a plan, when a solve is stopped without any.
LAST_PLAN_COLUMNS = 400_000  # With more, merely setting that try up takes most of its time.
FIRST_ROUND = 200  # Nodes for each search, when several take turns. Every round has four times as many.
LATTICE_VARIABLES, LATTICE_ROWS = 40, 100  # The largest program whose lattice is reduced, within a second.
LATTICE_WIDTHS = (1e-9, 1e3)  # Own units. What the region counts as along an equation, and along a ray.
LATTICE_STEPS = 10_000  # Of the reduction. A basis that is only partly reduced is still a basis.
LARGEST_BASIS_ENTRY = 1e6  # With larger multiples of the rows' figures, too few of their digits are left.
# Own units. Nodes this near to the root's point are all alike, as those of 0-1 variables are.
NEAR_ROOT = 2.0
LOVASZ = 0.99  # The usual factor in the exchange condition of lattice reduction.

# Lagrangean relaxation

LAGRANGEAN_FLOWS = 1000  # With fewer, the search by linear programs ends within a tenth of a second.
LAGRANGEAN_ROUNDING = 1e-12  # Share. Taken off a bound, which is a sum of very many terms.
KEPT_SITE_ROWS = 8  # In the master problem. Any more are priced.
MULTIPLIER_CUTS = 12  # For the multiplier of a cost cap that binds together with another of those rows.
# Steps, patience, factor. Plans are tried after each.
ROOT_SCHEDULES = ((100, 10, 1.0), (200, 20, 1.0), (300, 20, 0.5))
NODE_SCHEDULE, PLAN_SCHEDULE = (25, 4, 0.3), (30, 6, 0.5)  # For a node, and to rule a set of sites out.
LONG_NODE_SCHEDULE = (90, 10, 0.45)  # With other rows priced, whose multipliers take longer to settle.
WARM_SCHEDULES = ((100, 10, 0.3),)  # For a root that starts from the multipliers of an earlier solve.
LEAST_STEP_FACTOR = 1e-3  # Shorter steps gain nothing more.
# Of the bound. How far above it a step aims, at most and at least.
FIRST_TARGET_GAP, LEAST_TARGET_GAP = 0.1, 1e-4
# At a node it aims no further than this share of the bound, or so many times the bound's gain since the root.
NODE_TARGET_GAP, NODE_TARGET_GAINS = 0.01, 3.0
NODE_OVERSHOOT = 0.3  # Of the root's gap. Without it, the steps shrink just short of the cutoff.
LONGEST_STEP = 3.0  # Of that aim. With other rows priced, longer steps after a bad one run away.
STEP_BY_COST = (
    0.1  # The share of a centre's step that goes by its flows' cost, so that a multiplier of 0 can grow.
)
SIDE_STEP, CAP_STEP = 0.5, 30.0  # For the multiplier of such a row and of a cap, over its curvature.
SITE_CURVATURE = (
    1e-3  # Of a site's squared entry in such a row. Its value changes far more slowly than a flow's cost.
)
USUAL_COST = 0.02  # Of the cost of serving each centre from a site taken at random.
NEW_DIRECTION, NEW_POINT = 0.3, 0.04  # The weight of the newest in the running averages.
NODE_NEW_POINT = 0.1  # At a node, whose first points are still like its parent's.
# Of a multiplier, that it may rise; and the steps before the core is made again.
CORE_WIDTH, CORE_STEPS = 0.1, 10
INTERCHANGE_WIDTH = 0.5  # The same for the flows that the local search looks at.
WIDE_CORE = 0.2  # And beyond the highest so far, for the flows that the cores are chosen from.
# A node this near the incumbent, with more free sites, is handed over.
TIGHT_BOUND, ENUMERATED_SITES = 1e-6, 3
PLAIN_LAGRANGEAN_NODES, LAGRANGEAN_NODES = 100_000, 300  # With only demands priced, and with other rows too.
MANY_FLOWS = 20_000  # With more, a linear program takes as long as a hundred nodes, and is the last resort.
WEAK_BOUND = 0.05  # Of the incumbent. With other rows priced and a wider gap, the root is handed over.
MOST_TIED_PLANS = 4  # After this many sets of sites that tie with the incumbent, all nodes are handed over.

# One source for each centre

ASSIGNMENT_ROUTES = 200  # With fewer, the search by linear programs ends within a tenth of a second.
KNAPSACK_CORE = 10  # Items whose subsets are enumerated. More give hardly a better bound, in twice the time.
# Steps, patience, factor: at the root, at a node, and for the sites of a plan.
ASSIGNMENT_ROOT_SCHEDULES = ((100, 8, 0.5), (100, 10, 0.3))
ASSIGNMENT_NODE_SCHEDULE, ASSIGNMENT_PLAN_SCHEDULE = (24, 4, 0.35), (60, 6, 0.5)
STEP_GROWTH = 1.1  # Of the step factor after a gain, so that it recovers from being halved.
ASSIGNMENT_ROUND = 100  # Nodes in the first round. Every later round doubles the total.
# Of the gap. After a round that closes less, the nodes are handed over: sooner with few routes, where HiGHS is quick.
GAP_CLOSED, GAP_CLOSED_IF_FEW, FEW_ROUTES = 0.01, 0.2, 1000
NODES_BETWEEN_PLANS = 10  # Tabu search then takes about a quarter of the time.
TABU_ROUTES = 4  # For each centre, on average. With fewer, tight capacities often leave no plan.
TABU_STEPS = 200  # Longer searches gain little. While there is no plan, one more for each centre.
TABU_TENURE = 4  # Steps, at most, for which a centre may not go back. Longer ones give worse plans.
# Factors on the price of an overload at each step; and how far it may rise, for the costs to keep some digits.
PRICE_RISE, PRICE_FALL, PRICE_RANGE = 1.2, 0.9, 1e9
# Benders decomposition

# The fewest flows, in all and for each integer variable. With fewer, one linear program for all is quicker.
BENDERS_FLOWS, BENDERS_RATIO = 8000, 15
BENDERS_INTEGERS = 2500  # The most. The cuts are dense, and the rounds grow with their length.
BENDERS_NODES = 3000  # With one block, HiGHS's cuts may do more, and get their turn after these.
MOST_BLOCKS = 50  # More are put together in groups, as each adds a cut in every round.
FIRST_PENALTY, PENALTY_GROWTH = (
    4.0,
    10.0,
)  # Of the dearest column, on an artificial one; and if that is too low.
LEAST_SHORTFALL = 1e-7  # Scaled. Artificial columns that add up to less are rounding.
IN_OUT_STEP = 0.3  # Of the way from the core point to the master's, in each round.
BENDERS_PATIENCE, BENDERS_TAILING_OFF = 10, 5e-4  # The root ends when so many rounds gain less of the bound.
BENDERS_PERTURBATION = 1e-4  # Of the way to all sites open. Small enough to leave the cut tight, as a rule.
NODE_ROUNDS = 2  # Of cuts at a fractional node. With fewer, the bounds mislead the branching.
MASTER_CANDIDATES, MASTER_PIVOTS = 10, 100  # For strong branching on the master problem.
ADDED_CUTS = 10  # From the pool at a time, besides one for each block.
CUT_AGE, MOST_SLACK_CUTS = 20, 100  # When so many cuts have been slack for so many solves, they are dropped.
POOL_SIZE = 3000  # Cuts. Older ones are seldom broken again.
FLOW_CUT_ROUNDS = range(
    8, 40, 4
)  # Of the root. Earlier points are far from the last; later cuts gain little.
LONGEST_RUN = 24  # Periods in one flow cut.
FLOW_VIOLATION = 0.05  # Of an inflow. For a flow cut to be added.
FIRST_PLAN_ROUND = 20  # Of the root. Earlier points round to poor plans; later, the blocks are slower.
ROUNDED_UP = (0.5, 0.3, 0.15, 0.05, 0.001)  # Fractions. Each is tried as the least that opens a site.
MOST_SWAPS, MOVE_CUTS = 3000, 1000  # The swaps that are bounded at one plan, and the newest cuts that do it.
MOVE_PATIENCE = 80  # Moves that are solved without gain. The cuts have mostly ruled out the rest by then.
OFFERED_GAIN = 0.005  # Of the achievement. Checking a plan takes as long as several moves.
RINS_VARIABLES, RINS_NODES, RINS_SECONDS = (
    30,
    100,
    1.0,
)  # For one solve. The seconds only keep a cancel prompt.
RINS_ROUNDS, RINS_INTERVAL = 4, 40  # The solves in a row without gain; and the least nodes before the next.

# Cuts

ROOT_VIOLATION, NODE_VIOLATION = 1e-3, 0.05  # Of a 0-1 variable. For an implied-bound cut to be added.
ROUNDING_PASSES, ROUNDED_ROWS, ROUNDING_DIVISORS = 8, 100, 8  # In a search, in a pass and for a row.
LEAST_REMAINDER = 0.02  # Of the divisor. A limit nearer a multiple of it gives a weak or unstable cut.
LARGEST_QUOTIENT = 1e6  # A row's size over the divisor. Beyond it, too few digits of the remainder are right.
CUT_ZERO = 1e-9  # A smaller positive coefficient of a cut is dropped, which only weakens it.
LEAST_EFFICACY = 0.01  # The distance from the point to a cut that is worth a row.
# Of balancing the weights of demand and capacity rows. One is enough if all are in one unit.
COVERING_PASSES = 3
COVERING_MARGIN = 1e-11  # Share. Taken off the total demand, so that an exact fit stays feasible.

# Explanations

CONFLICT_SECONDS = 10.0  # For the whole search for an irreducible infeasible subsystem.
CONFLICT_TEST_SECONDS = 1.0  # For one integer test, which may have no end once bounds are gone.
HINT_SECONDS = 1.0  # The most that a user waits for a hint to be checked by solving.
SLOPE = 1e-9  # Share. A smaller rate of change, or difference between two, is none.
STABLE_PIVOT = 0.1  # Of the largest pivot. Of tied ratios, the first that is this large enters.
TABLEAU_ZERO = 1e-12  # Scaled. A smaller entry of a tableau row changes no reduced cost.
SLOPE_DIGITS = 12  # Significant digits of a shadow price or a trade-off rate.
LEAST_SAVING = 1e-9  # Of all shipments. What a plan must save to replace one that ties with it.

# Stochastic models

TANGENT_SPACING = 2e-6  # Standard deviations. The penalty is then right to the square of this.
TANGENT_ROUNDS = 200  # Of outer approximation. A few dozen is the most that has been needed.
SUPPLY_PRECISION = 1e-4  # Of the supply. The penalty is flat at its least, so nearer supplies are alike.
CERTAIN_SPREAD = 1e-3  # Of the demand. Stands for the standard deviation of a demand that has none.
PATTERN_FIRST_STEP = 1 / 16  # Of the demand, unless the user gives one. Pattern moves soon lengthen it.
PATTERN_LAST_STEP = 1e-9  # Of the demand. The pattern search ends there.
PATTERN_PRECISION = 1e-6  # Of the demand. Its result is no more accurate, as the penalty is flat.

# Running

SMALL_ROWS, SMALL_VARIABLES, SMALL_INTEGERS = 60, 100, 8  # The built-in engine ends before HiGHS has loaded.
LONG_ARRAY, LONG_RUN = 10_000, 8  # Entries. From here on, sums are taken run by run, which is quicker.
REPORT_SECONDS = 0.1  # Between reports of progress.
POLL_SECONDS = 0.05  # Between looks for a cancel while HiGHS's branch-and-cut runs.
HIGHS_SLICE_SECONDS = 0.3  # The same for its simplex method, which is stopped and resumed for each look.
HIGHS_SLICE_PIVOTS = 100  # With fewer, setting up took most of the time, and the next slice is longer.
