"""Run the benchmarks, and print the tables that the docs quote."""

import argparse

import checking
import fluctuations
import general
import high_n
import lattices
import laws
import particles
import reach
import released
import scaling
import startup
import strips
import table

parts = {
    "table": table.main,
    "scaling": lambda: scaling.main(options.picture),
    "reach": reach.main,
    "general": general.main,
    "fluctuations": fluctuations.main,
    "high-n": high_n.main,
    "strips": lambda: strips.main(["--before", options.before] if options.before else []),
    "laws": laws.main,
    "lattices": lambda: lattices.main(options.picture),
    "particles": lambda: particles.main(options.before),
    "startup": lambda: startup.main(options.before),
    "checking": lambda: options.before and checking.main(options.before, 100_000),
    "released": lambda: options.before and released.main(options.before),
}
parser = argparse.ArgumentParser(prog="python bench", description=__doc__)
parser.add_argument("--only", choices=parts)
parser.add_argument("--picture", metavar="PNG", help="where to save the picture of that one part")
parser.add_argument("--before", metavar="PYTHON", help="one with another build, to set beside")
options = parser.parse_args()

for name, part in parts.items():
    if options.only in (None, name):
        part()
        print()
