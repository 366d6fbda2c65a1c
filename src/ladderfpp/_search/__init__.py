"""Growing lists of states and solving on them, in floats. Nothing here knows a lemma."""
