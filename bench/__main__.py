"""Run the benchmarks, and print the tables that the docs quote. bench/plane.py runs by itself."""

import argparse

import fluctuations
import general
import high_n
import reach
import scaling
import strips
import table

parts = {
    "table": table.main,
    "scaling": lambda: scaling.main(options.picture),
    "reach": reach.main,
    "general": general.main,
    "fluctuations": fluctuations.main,
    "high-n": high_n.main,
    "strips": strips.main,
}
parser = argparse.ArgumentParser(prog="python bench", description=__doc__)
parser.add_argument("--only", choices=parts)
parser.add_argument("--picture", metavar="PNG", help="where to save the log-log plot")
options = parser.parse_args()

for name, part in parts.items():
    if options.only in (None, name):
        part()
        print()
