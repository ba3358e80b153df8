"""Print TrackEval's figures as JSON, for clips in MOTChallenge's layout. It runs in TrackEval's own environment.

python trackeval_scores.py CLIPS TRACKS, where TRACKS has a NAME.txt for each folder in CLIPS.
"""

import contextlib
import json
import sys
from pathlib import Path

from trackeval.datasets import MotChallenge2DBox
from trackeval.metrics import CLEAR, HOTA, Identity

FIGURES = {"hota": "HOTA", "deta": "DetA", "assa": "AssA", "idf1": "IDF1", "mota": "MOTA", "id_switches": "IDSW"}


def scores(clips, tracks):
    names = sorted(file.stem for file in tracks.glob("*.txt"))
    dataset = MotChallenge2DBox(
        {
            "GT_FOLDER": str(clips),
            "TRACKERS_FOLDER": str(tracks.parent),
            "TRACKERS_TO_EVAL": [tracks.name],
            "TRACKER_SUB_FOLDER": "",
            "SKIP_SPLIT_FOL": True,
            "SEQ_INFO": dict.fromkeys(names),
        }
    )
    data = {
        name: dataset.get_preprocessed_seq_data(dataset.get_raw_seq_data(tracks.name, name), "pedestrian")
        for name in names
    }
    found = {name: {} for name in [*names, "combined"]}
    for metric in HOTA(), CLEAR(), Identity():
        each = {name: metric.eval_sequence(data[name]) for name in names}
        for name, figures in (each | {"combined": metric.combine_sequences(each)}).items():
            found[name] |= {ours: figures[theirs] for ours, theirs in FIGURES.items() if theirs in figures}
    return found


if __name__ == "__main__":
    with contextlib.redirect_stdout(sys.stderr):
        result = scores(*map(Path, sys.argv[1:]))
    print(json.dumps(result, default=lambda values: float(values.mean())))
