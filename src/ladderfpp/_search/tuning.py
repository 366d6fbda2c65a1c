"""Every number that steers a search. None of them decides an endpoint."""

from fractions import Fraction

# Effort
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

# Strips
STRIP_LAG_VALUES = 1000  # of a law, past which a ladder goes by convolution
STRIP_WALL_ROWS = 5  # from which a strip tries a wall,
STRIP_WALL_GAP = Fraction(11, 10)  # if its ends are this far apart; the wall may trail as far
STRIP_WALL_PILOT = 3000  # states, from which a wall that trails is given up
STRIP_WALL_STATES, STRIP_WALL_SECONDS = 400_000, 8.0  # by default

# Lattices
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
