"""Every number that steers a search. None of them decides an endpoint."""

from fractions import Fraction

# === Effort

PATIENCE = 600.0  # estimated seconds on one core, beyond which a search is refused
MOST_DIGITS = 1000
AMPLE_DIGITS = 50  # at which a call that gives only states stops
DEFAULT_DIGITS = 15  # with neither digits nor states, a strip's lists grow until these are met,
DEFAULT_SECONDS = 4.0  # or until this much is spent, by the estimates
TRIAL_SECONDS = 1.0  # spent before a trend is believed
GROWTH = 3  # of a list in one round, at most
LAST_GROWTH = 1.8  # is tried by the default call when a whole round would take too long
OPTIMISM = 1.25  # the gap falls like a power of the states, and the power slowly grows

# Lists
SHORT_LIST = 1000  # states, up to which a round takes four times as many waves
POOL_ROOM = 2  # unlisted states that are held, for each one that is needed
POOL_CRUMB = 0.25  # of the last score that would be taken, below which a proposal is ignored
LONG_LIST = 10**5  # states, from which memory is worth some care

# === Strips

STRIP_LAG_VALUES = 1000  # of a law, past which a ladder goes by convolution
STRIP_WALL_ROWS = 5  # from which a strip tries a wall,
STRIP_WALL_GAP = Fraction(11, 10)  # if its ends are this far apart; the wall may trail as far
STRIP_WALL_PILOT = 3000  # states, from which a wall that trails is given up
STRIP_WALL_STATES, STRIP_WALL_SECONDS = 400_000, 8.0  # by default

# === Lattices

LATTICE_STATES = 200_000  # in each list by default, where one wall and one tube do
LAW_STATES = 1_000_000  # likewise for a tube with other laws, whose states are cheaper
LATTICE_SECONDS = 60.0  # estimated, at which the default call stops short of that
FAN_STATES = 100_000  # likewise where a direction needs many tubes
SHAPE_STATES = 200_000  # likewise for the whole shape, if it takes no more lists than
SHAPE_LISTS = 20  # so many; otherwise they share as many states
FIRST_ROUND = 300  # states
GIRTH = 2.75, 1.47  # the best girth of a quotient in the plane is a + b log10(states)
GIRTH_POWER = 0.36  # and it grows like this power of the distance between rows, from 1 on
ROW_DISTANCES = 0.21, 100.0  # outside these, a quotient gains little on the closed form of runs
USUAL_SYMMETRIES = 10  # translations, of the quotients for which that girth is best
SYMMETRY_MERIT = 0.2  # doubling them is worth a girth that is off by a factor 2 to this power
GIRTH_RANGE = 1.6  # a tube of a fan may have so many times the best girth
FAN = (12, 2.5, 1.0), (32, 5.0, 0.25), (90, 15.0, 0.02)  # out to so many degrees from the best
# normal, a fan has tubes at this spacing, with this share of the states
FAN_WALLS = 15.0, 0.05  # the spacing and the share of its further walls
SHAPE_SPACING = 3.5, 9.0  # of the tubes and of the walls, in degrees
SPARE_SHARE = 0.02  # of the states, for tubes that only keep the inner bound from being 0
TUBE_LOSS = 0.85  # of speed, as expected of a tube with nothing glued
PILOTS = 40, 6  # tubes race with the states divided by these, first all and then the best few
PILOT_STATES = 2_000_000  # more than these count as these in a race
PILOT_PATIENCE = 4  # wider tubes that are tried after the best so far
FINALISTS = 3
TUBE_SIZES = 1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 28, 32  # vertices to a period

# === The fast and the slow chain

# Choosing states
FRONT_WAVES = 3  # new states propose further ones this often, before the chain is solved again
FRONT_DECAYS = 0.02, 0.9  # the range of the factor by which a vertex matters less, a step farther
FRONT_SLOW_DECAYS = 0.7, 0.9  # that range in a tube whose rungs are weak:
FRONT_WEAK_RUNGS = 300  # so many times slower than the best way forward
FRONT_LEAST_WORTH = 0.1  # of the usual one, since a vertex of no effect may hide one that has some
FRONT_LEAST_SHARE = 1 / 3  # of the states, for the chain that gains less by them
FRONT_WEAK = 16, 4096  # edges this much slower than the best way forward are also tried without
FRONT_TELLING = 1000  # states, from which a slow chain that trails the first is given up

# Solving
FRONT_SLACK = 64  # the drifts of a chain may spread over the gap divided by this
FRONT_LONE_SLACK = 16000  # likewise, without a fast chain
FRONT_CEILING = 10**10, 10**200  # over the goal, and at most: times the best way forward
FRONT_OVERRUN = 4, 1.0  # a round stops refining at this many times its estimate, plus these seconds

# Costs, in seconds
FRONT_WORK = 7e-10  # one unit of the work that the kernel counts
FRONT_SWEPT = 7e-10  # one move in one sweep
FRONT_LISTED = 7e-7  # one state in one round: pooling, sorting and the like
FRONT_STEP = 5e-5  # one step of a solver, however short

# === The chain over columns

# The choice of states
COLUMNS_GROWTH = 1.5  # of the lists, on one trip round the column
COLUMNS_ROOT_MASS = 1e-4  # given to the coarsest states on each trip
COLUMNS_CLOSING_TRIPS = 100  # after which a chain that still finds new states is given up,
COLUMNS_CLOSING_STEPS = 10000  # and after so many more edges

# Potentials
COLUMNS_FIRST_BITS = 24  # of the first exact pass
COLUMNS_MARGIN = 8  # by which the floats aim beyond the tolerance
COLUMNS_GAIN = 1e-11  # of one solution in floats, at most
COLUMNS_STALL = 0.5  # a refinement that leaves more than this of the spread is the last
COLUMNS_DAMPING = 0.9  # of a pass in floats, against periodicity
COLUMNS_MEMORY = 60  # of Anderson's acceleration, at most
COLUMNS_MOST_PASSES = 300  # of one solution in floats

# Sweeps and grids. The scale is the typical time of the slowest edge on the quickest way forward.
COLUMNS_SYMMETRIC_ROWS = 16  # beyond which symmetries are not sought
COLUMNS_SYMMETRIES = 48  # that are used, at most
COLUMNS_WEIGHT_BITS = 30  # of a probability on a grid
COLUMNS_KNOTS = 4  # of a grid, at most, for each cell of the scale

# Rounding, in scales. A pair is for down and for up.
COLUMNS_HORIZON_STEP = 0.125  # from one level to the next, near the leader
COLUMNS_FADING = 7.0  # the loss of a rounding falls like (1 + horizon) ** -this
COLUMNS_LEAD = 0.35, 0.7  # of the new column over the old one
COLUMNS_HORIZON = 1.0  # at which the slack for detours is 0
COLUMNS_SLACK = 0.5  # its growth as the horizon falls
COLUMNS_DETOUR_PER_EDGE = 0.25  # more slack, for each edge that a path needs to reach the detour

# The search
COLUMNS_FIRST_SIZE = 300  # states, with which the courses begin
COLUMNS_LEAP = 4  # of a course's states in one step, at most
COLUMNS_ROOTS = 500  # states that a chain may list unasked for each edge, so that it closes,
COLUMNS_OVERFLOW = 1.5  # and this many times those asked for
COLUMNS_SLACK_OF_DRIFTS = 100  # they may spread over the chain's error divided by this
COLUMNS_FEW_VALUES = 16  # finite laws with more, unless they lie densely, go on even grids only
COLUMNS_SHORT_TIMES = 8  # whole times up to this need no even grids
COLUMNS_TELLING = 30000  # states, from which the worse of two courses is given up
COLUMNS_PILOT_MOVES = 2 * 10**5  # of a complete chain that serves a forecast
COLUMNS_HEAD_START = 60  # the complete chain is tried once it has so many times their states
COLUMNS_SETBACK = 4  # of the forecast, when that fails

# Plans: the states that they need, and their relative errors. Pairs are for down and up.
COLUMNS_FIRST_FACTOR = 3.0  # states, for the weight 1
COLUMNS_DIMENSION = 1.25, 0.95  # states grow like cells ** (vertices - 1/2) ** this,
COLUMNS_PER_VERTEX = 2.5  # and by this factor for each vertex of the frontier
COLUMNS_PER_ROW_FINITE = 7.0  # or by this one for each row, where finite laws keep their own times
COLUMNS_BEARABLE = 1.2, 16.0  # rounded mass times cells**2
COLUMNS_MOST_ROUNDED = 0.05, 0.22  # its greatest share
COLUMNS_BEARABLE_FINITE = 0.005  # and its share where finite laws keep their own times
COLUMNS_ELASTICITY = 0.25  # of the states, with respect to the rounded mass
COLUMNS_USUAL_ENTRIES = 40  # of a state; longer ones that are rounded down come in shorter lists
COLUMNS_NARROWNESS = 0.6  # error times rows
COLUMNS_SPARSENESS = 0.4  # error for each share of their edges that these rows lack
COLUMNS_COARSENESS = 0.4, 1.0  # error times cells**2

# The exact time constant
COLUMNS_EXACT_MOVES = 10**6  # of a chain whose equations are still solved in whole numbers

# === The lag on the ladder

LAG_LEAST_POINTS = 24  # of the first grid
LAG_MOST_POINTS = 2**25  # of the last
LAG_FINEST = 1e-14  # the relative gap below which a search in floats gains nothing
LAG_PILOT_POINTS = 512  # of each law, in the trial that places the knots
LAG_TABLE_STEP = 0.3  # in the log-odds of a law's tail, between the entries of its table
LAG_CORNERS = 32  # likeliest times of a finite law that a grid tries to meet
LAG_KNOT_SPACING = 1.0  # in grid steps, where the knots matter most
LAG_STEP_RATIO = 64  # how far the grids below coarsen their step, to match that of those above
LAG_SHARING = 2  # a cut within this factor of a longer one of its law, or of its end, moves there
LAG_CUT_SHARE = 0.3  # the error of cutting off one tail, over that of knots at every point
LAG_ROUNDING_SHARE = 0.02  # likewise for the solver's residual and for each rounding
LAG_MOST_ITERATIONS = 400  # of the solver in one round
LAG_MEMORY = 6  # iterations that the solver combines
LAG_SECONDS_PER_KNOT = 1.2e-4  # of both grids and their charges
LAG_SECONDS_PER_ATOM = 4e-5  # of a finite law, in each round
LAG_SECONDS_PER_POINT = 1.5e-6  # of both exact passes
LAG_SECONDS_PER_UPDATE = 6e-8  # of one slope in one iteration
LAG_BYTES_PER_POINT = 700

# === Particles

PARTICLES_START_PRODUCTS = 2e4  # of 100 digits, that one trial of the closed form may cost
PARTICLES_STEEPEST = 600  # the greatest log of a step's factor
PARTICLES_STIFFEST = 10**6  # a rate over the growth, beyond which floats cannot weigh a list
PARTICLES_CANDIDATES = 300  # vertices that a window is chosen from
PARTICLES_USUAL = 0.2  # a rate over the growth; a weaker edge counts as stronger than it is,
PARTICLES_WEAK = 0.3  # by this power, since the heavy particles do take it
PARTICLES_AHEAD = 0.66  # the share of their distance that is made up to the cells ahead
PARTICLES_PRIOR = 0.7  # the power of a cell's rank that is the first guess at its effect
PARTICLES_FITTING = 0.015  # how far one listed state moves the guesses
PARTICLES_LESSONS = 20_000  # of such moves in a round, at least
PARTICLES_LATER = 0.6  # what a lost cell counts in a score, for each lost cell above it
PARTICLES_WAVES = 5  # new states propose further ones this often, before weights are found again
PARTICLES_STAY = 1.6  # in a long list, a new state's mass over its inflow times a usual stay
PARTICLES_SHORT = 2000  # a list of fewer states is cheap enough to be given more care
PARTICLES_STALLED = 1e-5  # a relative gain so small that two such rounds end the search
PARTICLES_SWEEPS = 3  # for one step of the solver
PARTICLES_STEPS = 100  # of the solver, at most
PARTICLES_TOLERANCE = 2e-5  # of the growth, relatively
PARTICLES_LIGHTEST = 2.0**-20  # the least weight, where 1 is usual
PARTICLES_BITS = 50  # places that are kept of a weight
PARTICLES_DRIFT = 0.7  # how much of its last change the best tilt is expected to repeat
PARTICLES_TURNS = 0.4, 0.2, 0.1, 0.05, 0.025  # of a normal, in search of a better one
PARTICLES_TURNING_SECONDS = 2.0  # for that search

# === Walks

WALKS_STEEPEST = 30  # the greatest log of a step's factor
WALKS_FLATTEST = 0.01  # and the least, for the steepest step
WALKS_FINE = 4  # the least multiple of the normal, so that a tilt of at most 64 is steep enough
WALKS_SLACK = 3e-5  # by which another reader's Laplace transforms may be greater, relatively
WALKS_MARGIN = 4e-5  # by which the weight is to shrink in each step, beyond that
WALKS_TRIALS = 12  # of the discount, for one tilt
WALKS_REACH = 1e6  # the greatest discount, over the first one
WALKS_STALLED = 3e-4  # a relative gain so small that two such rounds end the search
WALKS_HANDICAP = 1.06  # by which lists gain more for particles than for walks
