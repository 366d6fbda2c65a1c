"""Every number that steers a search. None of them decides an endpoint."""

# Effort
PATIENCE = 600.0  # estimated seconds on one core, beyond which a search is refused
MOST_DIGITS = 1000
AMPLE_DIGITS = 50  # at which a call that gives only states stops
DEFAULT_DIGITS = 15  # with neither digits nor states, a strip's lists grow until these are met,
DEFAULT_SECONDS = 4.0  # or until this much is spent, by the estimates
TRIAL_SECONDS = 1.0  # spent before a trend is believed
GROWTH = 3  # of a list in one round, at most
OPTIMISM = 1.25  # the gap falls like a power of the states, and the power slowly grows

# Lists
SHORT_LIST = 1000  # states, up to which a round takes four times as many waves
LONG_LIST = 10**5  # states, from which memory is worth some care
