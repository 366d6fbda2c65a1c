"""The numbers that steer the search over columns. None of them decides an endpoint."""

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
COLUMNS_HEAD_START = (
    60  # the complete chain is tried once its moves are this many times their states
)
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
