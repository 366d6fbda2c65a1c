"""The numbers that steer the particles. None of them decides an endpoint."""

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
PARTICLES_TURNS = (
    0.4,
    0.2,
    0.1,
    0.05,
    0.025,
)  # by which a normal is turned, in search of a better one
PARTICLES_TURNING_SECONDS = 2.0  # for that search
