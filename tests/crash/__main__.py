"""Cut the power in recorded runs of the kernel, and check the promise. See docs/power-cuts.md."""

import argparse
import json
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import count
from operator import methodcaller
from pathlib import Path

sys.path[0] = str(Path(__file__).resolve().parents[1])

from crash import campaign, faults, rig  # noqa: E402
from crash.promise import PROPERTIES  # noqa: E402
from crash.replay import replay  # noqa: E402

KINDS = {"states": "states judged", "booted": "recovered by a real boot",
         "in_recovery": "cut again during recovery", "unjournaled": "with journal=off",
         "damaged": "of those damaged, and repaired", "faults": "after a boot on a failing disk",
         "felt": "of those with an error that outlasted the retries",
         "format1": "of all the states, on format 1"}


def parse():
    parser = argparse.ArgumentParser(prog="tests/crash", description=__doc__)
    parser.add_argument("--kernel", type=Path, default=rig.Machine.kernel, help="the one to test")
    parser.add_argument("--quick", dest="plans", action="store_const", const=campaign.quick_plans,
                        help="a few hundred states")
    parser.add_argument("--faults", dest="plans", action="store_const", const=faults.sweeps,
                        help="fail each read, write and flush in turn")
    parser.set_defaults(plans=campaign.full_plans)
    parser.add_argument("--only", default="", help="only the runs whose names hold this")
    parser.add_argument("--seed", type=int, default=1, help="of the workloads")
    parser.add_argument("--states", type=int, default=0, help="judge at least this many")
    parser.add_argument("--case", help="try one case again, by its id")
    parser.add_argument("--keep", type=Path, default=rig.RECORDINGS,
                        help="the folder for recordings")
    parser.add_argument("--timeout", type=int, default=rig.Machine.timeout, help="of each boot")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--json", action="store_true", help="print the result for a program")
    options = parser.parse_args()
    for needed in (options.kernel, *rig.PROGRAMS):
        if not needed.exists():
            parser.error(f"{needed} is missing (`make crashtest` builds it)")
    if not rig.FSCK_MINIX:
        parser.error("fsck.minix is not installed (run `make setup test`)")
    return parser, options


def run_round(plans, options, total):
    with ProcessPoolExecutor(options.jobs) as pool:
        for plan, tally in zip(plans, pool.map(methodcaller("carry_out", options.keep), plans)):
            total.merge(tally)
            if not options.json:
                print(f"{plan.name}: {tally.counts['states']} states, "
                      f"{len({failure.case for failure in tally.failures})} failed", flush=True)


def run_plans(parser, options):
    """Goes on with further seeds until it has judged as many states as were asked for."""
    machine = rig.Machine(kernel=str(options.kernel.resolve()), timeout=options.timeout)
    total = campaign.Tally()
    for seed in count(options.seed, campaign.SEEDS_PER_ROUND):
        plans = [plan for plan in options.plans(machine, seed) if options.only in plan.name]
        if not plans:
            parser.error(f"no run has {options.only!r} in its name")
        wanted = options.states - total.counts["states"]
        run_round(campaign.deepen(plans, wanted), options, total)
        if total.counts["states"] >= options.states or total.failures:
            return total


def example(failures):
    return f"{failures[0].case}: {failures[0].why}" if failures else None


def report(tally):
    for name, failures in tally.by_property().items():
        print(f"{'FAIL' if failures else 'ok':4} {name:10} {PROPERTIES[name]}")
        if failures:
            print(f"     in {len(failures)} states, such as {example(failures)}")
    counts = tally.counts
    for kind, text in KINDS.items():
        if counts[kind]:
            print(f"{counts[kind]:6} {text}")
    if tally.failures:
        print(f"To try one again: make crashtest CASE={tally.failures[0].case}")


def main():
    parser, options = parse()
    if options.case:
        try:
            tally = replay(options.case, options.keep)
        except (OSError, ValueError) as error:
            parser.error(f"{options.case} is not a case kept in {options.keep}: {error}")
    else:
        tally = run_plans(parser, options)
    if options.json:
        print(json.dumps({**tally.counts, "properties": {
            name: {"failures": len(failures), "example": example(failures)}
            for name, failures in tally.by_property().items()}}, indent=1))
    else:
        report(tally)
    return 1 if tally.failures else 0


if __name__ == "__main__":
    sys.exit(main())
