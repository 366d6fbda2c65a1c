"""The numbers that steer the fast and the slow chain. None of them decides an endpoint."""

# Choosing states
FRONT_WAVES = 3  # new states propose further ones this often, before the chain is solved again
FRONT_DECAYS = 0.02, 0.9  # the range of the factor by which a vertex matters less, a step farther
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
