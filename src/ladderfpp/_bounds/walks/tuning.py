"""The numbers that steer the walks. None of them decides an endpoint."""

WALKS_STEEPEST = 30  # the greatest log of a step's factor
WALKS_FLATTEST = 0.01  # and the least, for the steepest step
WALKS_FINE = 4  # the least multiple of the normal, so that a tilt of at most 64 is steep enough
WALKS_SLACK = 3e-5  # by which another reader's Laplace transforms may be greater, relatively
WALKS_MARGIN = 4e-5  # by which the weight is to shrink in each step, beyond that
WALKS_TRIALS = 12  # of the discount, for one tilt
WALKS_REACH = 1e6  # the greatest discount, over the first one
WALKS_STALLED = 3e-4  # a relative gain so small that two such rounds end the search
WALKS_HANDICAP = 1.06  # by which lists gain more for particles than for walks
