import sys

from ladderfpp._cli import main

sys.exit(main())
