"""`python -m benchmarks` prints every figure of docs/benchmarks.md. Run it on an idle machine."""

import os
import platform

from benchmarks import drags, isotherm, library, panels, reproduce, solvers

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for benchmark in library, isotherm, solvers, panels, reproduce, drags:
    print()
    benchmark.main()
