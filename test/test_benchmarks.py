import subprocess
import sys

import pytest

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


def test_memory_rises_with_the_particles():
    few, many = table("benchmarks.memory", "ivt:particles=10", "ivt:particles=10000,patch_rows=64", "--frames", 2)
    assert float(many["peak MB"]) > float(few["peak MB"]) + 20
