import subprocess
import sys

import pytest
from scipy.stats import spearmanr

from ir_tracking.sources import open_source
from support import ROOT, score_of


def table(*words):
    done = subprocess.run(
        [sys.executable, "-m", *map(str, words)], cwd=ROOT, capture_output=True, text=True, check=True
    )
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in done.stdout.splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_compare_gives_the_packages_own_score_and_runs_every_condition(sequence, clip):
    conditions = ["forwards", "clean", "low_rate", "shake", "vanish", "shutter", "raw16"]
    rows = table("benchmarks.compare", sequence, "ivt:particles=50", "--conditions", *conditions)
    assert [row["condition"] for row in rows] == conditions
    assert float(rows[0]["auc"]) == pytest.approx(score_of("ivt", clip, particles=50).auc, abs=1e-3)
    assert len({row["auc"] for row in rows}) > 4


def test_every_format_holds_the_same_walk_for_the_reader_and_for_the_bare_loop(tmp_path):
    for library in ("av", "rosbags", "tifffile"):
        pytest.importorskip(library, reason="it comes from pip only")
    from benchmarks.formats import FORMATS, decode_barely, write_walk

    for kind in FORMATS:
        source = open_source(write_walk(tmp_path / kind, kind, 3, (96, 80)))
        bare = decode_barely([file for file in source.files if file.suffix != ".txt"])
        for sample, image in zip(source, bare, strict=True):
            assert sample.truth
            assert spearmanr(sample.image.ravel(), image.ravel())[0] > 0.99


def test_memory_rises_with_the_particles():
    few, many = table("benchmarks.memory", "ivt:particles=10", "ivt:particles=10000,patch_rows=64", "--frames", 2)
    assert float(many["peak MB"]) > float(few["peak MB"]) + 20
