"""The numbers that steer the particles. None of them decides an endpoint."""

PARTICLES_START_PRODUCTS = 2e4  # of 100 digits, that one trial of the closed form may cost
PARTICLES_STEEPEST = 100  # the greatest log of a step's factor
PARTICLES_STIFFEST = 10**6  # a rate over the growth, beyond which floats cannot weigh a list
PARTICLES_CANDIDATES = 300  # vertices that the window is chosen from
PARTICLES_DAMPING = 1.0  # times the growth: the rate of death of the walk that measures nearness
PARTICLES_AHEAD = 0.8  # the power of a cell's factor in its guessed effect
PARTICLES_WAVES = 4  # new states propose further ones this often, before weights are found again
PARTICLES_SWEEPS = 3  # for one step of the solver
PARTICLES_STEPS = 100  # of the solver, at most
PARTICLES_TOLERANCE = 1e-5  # of the growth, relatively
PARTICLES_LIGHTEST = 2.0**-20  # the least weight, where 1 is usual
PARTICLES_BITS = 50  # places that are kept of a weight
