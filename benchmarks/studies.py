"""Whole runs from the command line, against the import time: python -m benchmarks.studies [NAME ...]"""

import sys
import tempfile

from benchmarks.measure import DATA, ROOT, in_import_times, process
from thukela.study.loading import bundled_names

STUDIES = ("kzn-2002", "malawi-2019", "treatment", "sage-h", "nine-provinces")


def main(*names: str) -> None:
    for name in names or STUDIES:
        study = [name] if name in bundled_names() else [str(ROOT / "examples" / name), "--data", str(DATA)]
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "thukela", "run", *study, "--out", folder]
            process(command)  # Warms the caches.
            seconds, ratio, megabytes = in_import_times(command, 7)
        print(f"{name}: {seconds:.1f} s, {ratio:.1f} import times, {megabytes:,.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
