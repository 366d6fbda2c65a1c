"""The numbers that steer the search on the ladder. None of them decides an endpoint."""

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
