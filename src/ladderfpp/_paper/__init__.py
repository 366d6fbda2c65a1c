"""The formulas behind `ladderfpp.special`."""
