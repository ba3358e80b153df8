"""Score the published methods, their ablation, or the trials behind our verdicts on their papers."""

from __future__ import annotations

import argparse
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.compare import print_row
from benchmarks.conditions import CONDITIONS
from benchmarks.footage import targets_in
from benchmarks.measures import MEASURES, trace
from ir_tracking.core import InputError
from ir_tracking.evaluation.runs import Run

_ONE_STAGE = "fine_position_noise=0,fine_scale_noise=0,fine_aspect_noise=0,fine_skew_noise=0"
_MEASURES = "auc", "hit", "misled", "error", "relative_error", "precision", "ms"

STUDIES = {
    "defaults": ["tv_lrsmr", "ps_l1", "weighted_patches", "lp_ipft", "amf_lp_ipft", "l1_apg", "ivt"],
    "ablation": [
        "correlation",
        "tv_lrsmr",
        "tv_lrsmr:sparsity=1000",  # no occlusion term
        "tv_lrsmr:shortlist=1",  # least squares alone chooses
        "ps_l1",
        "ps_l1:sparsity=0.01",  # codes that are hardly sparse
        "weighted_patches",
        "weighted_patches:weight_rate=0,extra_samples=0",
        "lp_ipft",
        "lp_ipft:p=1",
        f"lp_ipft:{_ONE_STAGE}",
        "amf_lp_ipft",
        "amf_lp_ipft:feature_sharpness=0",
    ],
    "infrared": [f"{name}:preset=paper" for name in ("l1_apg", "ivt", "ps_l1", "weighted_patches", "tv_lrsmr")],
    "lin": [
        "l1_apg:preset=paper",
        "l1_apg:preset=paper,position_noise=3.5",
        "lp_ipft:preset=paper",
        "lp_ipft:preset=paper,p=1",
        "amf_lp_ipft:preset=paper",
    ],
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.published", description=__doc__)
    parser.add_argument("study", choices=STUDIES)
    parser.add_argument("suite", type=Path, help="a folder of labelled sequences or clips")
    parser.add_argument("--conditions", nargs="+", default=["forwards"], choices=CONDITIONS)
    parser.add_argument("--seeds", type=int, default=3, help="average this many")
    parser.add_argument("--frames", type=int, help="use only so many of each sequence")
    arguments = parser.parse_args()
    traces: dict[tuple[str, str], list[list[Run]]] = defaultdict(list)  # by run, and then by seed
    for _, shots in targets_in(arguments.suite):
        for condition in arguments.conditions:
            for run in CONDITIONS[condition](shots[: arguments.frames]):
                for entry in STUDIES[arguments.study]:
                    traces[condition, entry].append([trace(entry, seed, run) for seed in range(arguments.seeds)])
    print_row(["tracker", "condition", *_MEASURES, "range of auc over seeds"])
    print_row(["---"] * (len(_MEASURES) + 3))
    for (condition, entry), by_run in traces.items():
        by_seed = {name: [MEASURES[name](runs) for runs in zip(*by_run, strict=True)] for name in _MEASURES}
        figures = [*map(np.mean, by_seed.values()), np.ptp(by_seed["auc"])]
        print_row([entry, condition, *(f"{figure:.3f}" for figure in figures)])


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(str(error))
