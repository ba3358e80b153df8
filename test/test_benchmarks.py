import cv2
import pytest
from scipy.stats import spearmanr

from benchmarks.conditions import Shot
from benchmarks.field_conditions import FIELD_CONDITIONS
from forking import run_forked
from ir_tracking.sources import open_source
from ir_tracking.sources.generated import Scene, Walker
from support import ROOT, score_of, write_clip, write_sequence


def table(*words):
    done = run_forked("-m", *words, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in done.stdout.splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_compare_gives_the_packages_own_score_and_runs_every_condition(sequence, clip):
    conditions = ["forwards", "clean", "low_rate", "shake", "vanish", "shutter", "raw16"]
    rows = table("benchmarks.compare", sequence, "ivt:particles=50", "--conditions", *conditions)
    assert [row["condition"] for row in rows] == conditions
    assert float(rows[0]["auc"]) == pytest.approx(score_of("ivt", clip, particles=50).auc, abs=1e-3)
    assert len({row["auc"] for row in rows}) > 4


def test_compare_runs_the_field_conditions_on_a_clip_of_many_targets(tmp_path, sequence):
    conditions = ["clicked", "pan_away", "behind", "roll", "circled", "zoom", "far", "black_hot", "clutter", "twin"]
    walkers = Walker((0.2, 0.6), (0.3, 0.62)), Walker((1.05, 0.5), (0.97, 0.5))  # the second never comes in whole
    clip = write_clip(tmp_path / "clip", Scene(frames=40, size=(160, 120), walkers=walkers, tree_width=0))
    flags = "--each", "--frames", 12, "--measures", "auc", "hit", "error", "--conditions", *conditions
    rows = table("benchmarks.compare", clip, "thermal", *flags)
    assert [row["sequence"] for row in rows] == ["clip.1", "all"] * len(conditions)
    # A good tracker scores alike in several, so it is the footage that must differ.
    shots = [Shot(sample.image, sample.truth) for sample in open_source(sequence)]
    firsts = [next(iter(FIELD_CONDITIONS[name](shots))).shots for name in conditions]
    footage = {tuple((shot.image.tobytes(), shot.truth) for shot in run) for run in [*firsts, shots[: len(firsts[0])]]}
    assert len(footage) == len(conditions) + 1
    assert min(float(row["hit"]) for row in rows) > 0.6


def test_cross_checks_has_a_row_for_each_case():
    pytest.importorskip("rosbags", reason="rosbags comes from pip only")
    rows = {row["what is wrong"]: row for row in table("benchmarks.cross_checks", "--flights", 1, "--seconds", 2)}
    assert rows["Nothing; line, walker"]["warned"] == "0.0%" != rows["`map` is turned by 30°"]["warned"]


def test_parts_scores_a_run_with_and_without_a_part(sequence):
    rows = table("benchmarks.parts", sequence, "--only", "follow_camera", "follow_size", "--frames", 15)
    assert [row["part"] for row in rows] == ["follow_camera", "follow_size"]
    plain, fixed = table("benchmarks.compare", sequence, "thermal", "thermal:follow_size=false", "--frames", 15)
    assert rows[1]["auc with"] == plain["auc"] != fixed["auc"] == rows[1]["auc without"]


def test_published_scores_every_entry_of_a_study(sequence):
    rows = table("benchmarks.published", "defaults", sequence, "--seeds", 1, "--frames", 3)
    assert len({row["tracker"] for row in rows}) == 7
    assert min(float(row["auc"]) for row in rows) > 0.5


def test_many_targets_times_the_stretch_in_which_all_are_labelled(tmp_path):
    clip = write_clip(tmp_path / "clip", Scene(frames=4, size=(160, 120), tree_width=0))
    (row,) = table("benchmarks.many_targets", clip, 3)
    assert row["frames"] == "4"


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
    few, many = table("benchmarks.memory", "ivt:particles=10", "ivt:particles=4000,patch_rows=64", "--frames", 2)
    assert float(many["peak MB"]) > float(few["peak MB"]) + 20


def test_clicks_and_a_tracker_in_the_pipeline_are_scored(tmp_path):
    scene = Scene(frames=22, walkers=(Walker((0.5, 0.6), (0.55, 0.6)),), tree_width=0)
    suite = write_sequence(tmp_path / "walk", list(scene.source()))
    assert [float(row["fit"]) for row in table("benchmarks.clicks", suite, "--clicks", 1)] == [1, 1, 1, 1]
    assert float(table("benchmarks.compare", suite, "pipeline:thermal")[0]["auc"]) > 0.8


def test_network_scores_stills(tmp_path, clip):
    cv2.imwrite(str(tmp_path / "a.png"), clip[0].image)
    rows = ["file,label,x,y,w,h", "a.png,person," + ",".join(map(str, clip[0].truth)), "a.png,vehicle,100,10,40,20"]
    (tmp_path / "boxes.csv").write_text("\n".join(rows))
    done = run_forked("-m", "benchmarks.network", "--stills", tmp_path, cwd=ROOT)
    assert "person (1 boxes): AP50 1.00, recall 1.00" in done.stdout, done.stderr
    assert "vehicle (1 boxes): AP50 0.00" in done.stdout
    assert table("benchmarks.photographs", "--stills", tmp_path)[-1]["recall"] == "1.00"
