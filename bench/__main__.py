"""Run the benchmarks and print the tables of docs/performance.md."""

import argparse

import fluctuations
import general
import high_n
import reach
import recurrences
import scaling
import strips
import table

parser = argparse.ArgumentParser(prog="python bench", description=__doc__)
parser.add_argument(
    "--only",
    choices=[
        "table",
        "scaling",
        "reach",
        "general",
        "fluctuations",
        "high-n",
        "recurrences",
        "strips",
    ],
)
parser.add_argument("--picture", metavar="PNG", help="where to save the log-log plot")
options = parser.parse_args()

parts = {
    "table": table.main,
    "scaling": lambda: scaling.main(options.picture),
    "reach": reach.main,
    "general": general.main,
    "fluctuations": fluctuations.main,
    "high-n": high_n.main,
    "recurrences": recurrences.main,
    "strips": strips.main,
}
for name, part in parts.items():
    if options.only in (None, name):
        part()
        print()
