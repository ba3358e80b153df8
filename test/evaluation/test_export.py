import json
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.io import loadmat

from ir_tracking.sources import open_source
from support import follow

FLAGS = ["--trackers", "ivt", "--export"]


def relabel(folder, name, change):
    """Store a sequence's labels in another layout, and return the boxes that ivt finds in it."""
    boxes = np.loadtxt(folder / "groundtruth.txt", delimiter=",")
    (folder / "groundtruth.txt").unlink()
    (folder / name).write_text(change(boxes))
    return np.array([result.box for result in follow("ivt", list(open_source(folder)))])


def as_text(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def test_got10k_reports_our_scores_from_the_exported_boxes(evaluate, dataset, tmp_path):
    experiments = pytest.importorskip("got10k.experiments", reason="got10k is installed with ROS's wheels only")
    folders = sorted(dataset.iterdir())
    for folder in folders:
        relabel(folder, "groundtruth_rect.txt", as_text)
    ours = evaluate(*FLAGS)["trackers"]["ivt"]

    class Sequences(list):
        seq_names = [folder.name for folder in folders]  # noqa: RUF012

    # Its constructor would download OTB.
    toolkit = experiments.ExperimentOTB.__new__(experiments.ExperimentOTB)
    toolkit.dataset = Sequences((None, np.loadtxt(one / "groundtruth_rect.txt", delimiter=",")) for one in folders)
    toolkit.result_dir, toolkit.report_dir = str(tmp_path / "out/boxes/got10k"), str(tmp_path / "report")
    toolkit.nbins_iou, toolkit.nbins_ce, toolkit.plot_curves = 21, 51, lambda _: None
    theirs = SimpleNamespace(**toolkit.report(["ivt"])["ivt"]["overall"])
    assert [ours["scores"][name] for name in ("auc", "toolkit_auc", "precision", "success_rate")] == pytest.approx(
        [theirs.success_score, theirs.success_score, theirs.precision_score, theirs.success_rate]
    )
    assert ours["curves"]["success"] == pytest.approx(theirs.success_curve)
    assert theirs.speed_fps > 0


def test_each_layout_gets_its_own_toolkits_form(evaluate, dataset, tmp_path):
    otb = relabel(dataset / "early", "groundtruth_rect.txt", as_text)
    uav = relabel(dataset / "jump", "IR_label.json", lambda boxes: json.dumps({"gt_rect": boxes.tolist()}))
    rgbt = relabel(dataset / "late", "infrared.txt", as_text)
    evaluate(*FLAGS, "--seeds", 2)
    boxes = tmp_path / "out" / "boxes"
    stored = loadmat(boxes / "matlab/early_ivt.mat", simplify_cells=True)["results"]
    assert (stored["type"], stored["len"]) == ("rect", 10)
    np.testing.assert_allclose(stored["res"], np.add(otb, (1, 1, 0, 0)))
    np.testing.assert_allclose(json.loads((boxes / "anti_uav/ivt/jump.txt").read_text())["res"], uav, atol=1e-4)
    corners = np.loadtxt(boxes / "rgbt/ivt/ivt_late.txt")
    np.testing.assert_allclose(np.hstack([corners[:, :2], corners[:, 4:6] - corners[:, :2]]), rgbt, atol=2e-4)
    assert (boxes / "matlab/early_ivt_seed1.mat").exists()


def test_vots_form_marks_the_start(evaluate, dataset, tmp_path):
    labels = dataset / "early" / "groundtruth.txt"
    labels.write_text("\n".join(["nan", *labels.read_text().splitlines()[1:4]]))
    evaluate(*FLAGS, place=labels.parent)
    lines = (tmp_path / "out/boxes/vot/ivt/unsupervised/early/early_001.txt").read_text().splitlines()
    assert (lines[:2], [len(line.split(",")) for line in lines[2:]]) == (["0", "1"], [4, 4])
