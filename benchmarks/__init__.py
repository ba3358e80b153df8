"""Commands that measure the trackers. Run them from the repository's root, as docs/results.md shows."""

import os

# One thread, as on a robot. This must come before NumPy and OpenCV load.
for _variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"):
    os.environ.setdefault(_variable, "1")
