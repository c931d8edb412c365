"""Time ll.read against pandas.read_csv on a million rows, and time its refusals. Run: python benchmarks/reading.py"""

import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from timing import seconds

import lifetime_lab as ll

ROWS = 1_000_000
PEAK = "import sys, lifetime_lab as ll; ll.read(sys.argv[1]); print(open('/proc/self/status').read())"


def cpu_seconds(function, *arguments, **options):
    """The best of five runs."""
    return seconds(lambda: function(*arguments, **options), budget=np.inf, most=5)


def peak_megabytes(path):
    """The peak resident memory of a new process that imports the package and reads the file. Linux only."""
    if sys.platform != "linux":
        return float("nan")
    status = subprocess.run([sys.executable, "-c", PEAK, path], capture_output=True, text=True, check=True).stdout
    return int(status.partition("VmHWM:")[2].split()[0]) / 1000


def refuse(path):
    with suppress(ll.DataError):
        ll.read(path)
        sys.exit(f"{path.name} was not refused")


def main(folder):
    rng = np.random.default_rng(0)
    plain = pd.DataFrame({"time": (1000 * rng.weibull(2, ROWS)).round(2), "event": rng.integers(0, 2, ROWS)})
    words = plain.assign(event=np.where(plain.event, "failed", "suspended"), group=rng.choice(["A", "B"], ROWS))
    files = {
        "time, event": (plain, {}),
        "status in words, group": (words, {}),
        "serial numbers": (plain.assign(unit=[f"U{i}" for i in range(ROWS)]), {}),
        "semicolons, decimal commas": (plain, {"sep": ";", "decimal": ","}),
        "an empty row": (plain.convert_dtypes().drop(ROWS // 2).reindex(plain.index), {}),
    }
    path = folder / "data.csv"
    print(f"{'A million rows':28}{'read_csv':>10}{'ll.read':>10}{'ratio':>7}{'peak':>9}")
    for name, (table, dialect) in files.items():
        table.to_csv(path, index=False, **dialect)
        assert np.allclose(ll.read(path).time, table.time.dropna().astype(float), rtol=1e-14)
        theirs, ours = cpu_seconds(pd.read_csv, path, **dialect), cpu_seconds(ll.read, path)
        print(f"{name:28}{theirs:8.2f} s{ours:8.2f} s{ours / theirs:7.1f}{peak_megabytes(path):6.0f} MB")
    too_large = {
        "60 MB": "time\n" + "1.2345678901234567890123456789012345678\n" * 1_500_000,
        "2,000,001 rows": "time,event\n" + "1,1\n" * 2_000_001,
        "2,000,001 times on a line": "1 " * 2_000_001,
        "a count of a billion": "time,event,count\n1,1,1000000000\n",
    }
    print("\nRefused")
    for name, text in too_large.items():
        path.write_text(text)
        print(f"{name:28}{cpu_seconds(refuse, path):8.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
