"""The time of a whole `mixlib reproduce`, and the memory of its largest process."""

import contextlib
import subprocess
import sys
import tempfile
import time

import psutil


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(
            [sys.executable, "-m", "mixlib", "reproduce"], cwd=folder, stdout=subprocess.PIPE
        )
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):  # a process may end as we look at it
                family = [process, *process.children(recursive=True)]
                peak = max(peak, *(member.memory_info().rss for member in family))
            time.sleep(0.2)
        seconds, lines = time.perf_counter() - start, process.communicate()[0].decode().splitlines()
    if process.returncode:
        sys.exit("mixlib reproduce failed")
    print(f"mixlib reproduce: {seconds:.0f} s, and {peak / 1e6:.0f} MB in its largest process")
    print(*(f"  {line}" for line in lines if line.startswith("[")), sep="\n")


if __name__ == "__main__":
    main()
