"""Run the benchmarks, save the run, print its table, and fail on a regression. Other arguments go to pytest."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import report
from scripts.generated import write_section

ROOT = Path(__file__).parents[1]
SAVED = ROOT / ".benchmarks"
REFERENCE = ROOT / "benchmarks/reference.json"


def measured(arguments):
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "run.json")
        options = ["-q", "--benchmark-quiet", f"--benchmark-json={path}", "-o", "testpaths=benchmarks"]
        if code := subprocess.run([sys.executable, "-m", "pytest", *options, *arguments], cwd=ROOT).returncode:
            sys.exit(code)
        return report.summary(json.loads(path.read_text()))


def earlier_runs(chosen):
    """Newest first. A run that regressed is no standard for the next."""
    paths = [chosen] if chosen else [*sorted(SAVED.glob("*-passed.json"), reverse=True), REFERENCE]
    return [json.loads(path.read_text()) for path in paths if chosen or path.exists()]


def main():
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--against", type=Path, help="a saved run; by default the last that passed, or the reference")
    parser.add_argument("--publish", action="store_true", help="make this run the reference, and put it in the docs")
    options, arguments = parser.parse_known_args()
    if options.publish and arguments:
        parser.error("--publish needs a whole run")
    earlier, run = earlier_runs(options.against), measured(arguments)
    if options.publish:
        run = report.best_of(run, measured([]))
    elif suspects := report.regressions(run, earlier):  # a regression shows twice, a hiccup once
        run = report.best_of(run, measured([run["benchmarks"][name]["test"] for name in suspects]))
    slower = report.regressions(run, earlier)
    failed = bool(slower) and not options.publish

    SAVED.mkdir(exist_ok=True)
    path = SAVED / f"{run['date'][:19].replace(':', '')}-{run['commit']}-{'regressed' if failed else 'passed'}.json"
    for target in (path, REFERENCE) if options.publish else (path,):
        target.write_text(json.dumps(run, indent=1) + "\n")
    if options.publish:
        write_section(ROOT / "docs/performance.md", report.headlines(run))
        write_section(ROOT / "docs/benchmarks.md", report.table(run))
    print(f"\n{report.table(run)}\n\n{report.headlines(run)}\n\nSaved {path.relative_to(ROOT)}")
    for name, slowdown in slower.items():
        print(f"REGRESSION: {name} takes {slowdown:.2f} times as long as before")
    sys.exit(failed)


if __name__ == "__main__":
    main()
