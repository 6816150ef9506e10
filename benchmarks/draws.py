"""A thousand draws of kzn-2002 on two workers, in import times: python -m benchmarks.draws"""

import sys
import tempfile
from statistics import median

from benchmarks.measure import in_import_times


def whole_run(draws: int, workers: int) -> tuple[float, float, float]:
    """In a new folder, since a run in the same one would continue after the finished draws."""
    with tempfile.TemporaryDirectory() as folder:
        options = ["--draws", str(draws), "--workers", str(workers), "--out", folder]
        return in_import_times([sys.executable, "-m", "thukela", "run", *options], 1)


def main() -> None:
    whole_run(4, 2)  # Warms the caches.
    for draws, workers in ((100, 2), (1000, 2)):
        seconds, ratios, megabytes = zip(*(whole_run(draws, workers) for _ in range(3)), strict=True)
        print(
            f"--draws {draws} --workers {workers}: {median(seconds):.1f} s, {median(ratios):.1f} import times "
            f"({min(ratios):.1f}-{max(ratios):.1f}); the largest process takes {max(megabytes):,.0f} MB"
        )


if __name__ == "__main__":
    main()
