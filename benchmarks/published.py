"""Rerun the ablation of the published methods, or the trials behind our verdicts on their papers."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

import numpy as np

from benchmarks.compare import print_row
from benchmarks.conditions import forwards, load
from benchmarks.measures import MEASURES, trace
from ir_tracking.core import InputError, SourceError
from ir_tracking.sources import open_source
from ir_tracking.trackers.registry import BUILT_IN

_ONE_STAGE = "fine_position_noise=0,fine_scale_noise=0,fine_aspect_noise=0,fine_skew_noise=0"
_MEASURES = "auc", "error", "relative_error", "precision", "ms"

STUDIES = {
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
        "amf_lp_ipft:occlusion_level=1.6",
        "amf_lp_ipft:occlusion_level=1.6,feature_sharpness=0",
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
    parser.add_argument("suite", type=Path, help="a folder of sequences, each of which is run forwards")
    parser.add_argument("--seeds", type=int, default=3, help="average this many")
    parser.add_argument("--frames", type=int, help="use only so many of each sequence")
    arguments = parser.parse_args()
    folders = sorted(file.parent for file in arguments.suite.rglob("groundtruth.txt"))
    if not folders:
        raise SourceError(f"{arguments.suite} holds no sequence with a groundtruth.txt")
    runs = [run for folder in folders for run in forwards(load(open_source(folder))[: arguments.frames])]
    BUILT_IN["correlation"] = "benchmarks.correlation:CorrelationTracker"
    print_row(["tracker", *_MEASURES, "range of auc over seeds"])
    print_row(["---"] * (len(_MEASURES) + 2))
    for entry in STUDIES[arguments.study]:
        by_seed = [[trace(entry, seed, run) for run in runs] for seed in range(arguments.seeds)]
        figures = [np.mean([MEASURES[name](traces) for traces in by_seed]) for name in _MEASURES]
        figures.append(np.ptp([MEASURES["auc"](traces) for traces in by_seed]))
        print_row([entry, *(f"{figure:.3f}" for figure in figures)])


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(str(error))
