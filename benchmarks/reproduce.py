"""The time and memory of `mixlib reproduce`, for all notebooks and for each paper."""

import contextlib
import subprocess
import sys
import tempfile
import time

import psutil

from mixlib.resources import data_path


def measure(*notebooks: str) -> str:
    command = [sys.executable, "-m", "mixlib", "reproduce", *notebooks]
    peak = 0
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):  # a process may end as we look at it
                family = [process, *process.children(recursive=True)]
                peak = max(peak, *(member.memory_info().rss for member in family))
            time.sleep(0.2)
        seconds = time.perf_counter() - start
    if process.returncode:
        sys.exit("mixlib reproduce failed")
    return f"{seconds:.0f} s, and {peak / 1e6:.0f} MB in its largest process"


def main() -> None:
    print(f"mixlib reproduce: {measure()}")
    for printed in sorted(data_path("printed").glob("*.csv")):
        print(f"  {printed.stem}: {measure(printed.stem)}")


if __name__ == "__main__":
    main()
