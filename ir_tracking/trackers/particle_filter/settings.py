"""The settings that all the particle-filter methods have."""

from __future__ import annotations

from dataclasses import dataclass

from ir_tracking.core import TrackerSettings, setting
from ir_tracking.trackers.particle_filter.particles import Noise

# What we add to every method, switched off. Each `paper` preset starts from this.
UNADORNED = {
    "momentum": 0.0,
    "margin": 0.0,
    "taper": 0.0,
    "smooth": False,
    "follow_camera": False,
    "use_stamps": False,
    "check_scenery": False,
    "search": False,
    "learn_unseen": True,
}


@dataclass(frozen=True)
class ParticleSettings(TrackerSettings):
    preset: str = setting(
        "default", "`paper` starts from the algorithm and values as printed.", choices=("default", "paper")
    )
    particles: int = setting(250, "Number of candidate boxes tried in each frame.", at_least=1, at_most=10000)
    position_noise: float = setting(4.0, "Standard deviation of a particle's step.", at_least=0, at_most=1000)
    position_unit: str = setting(
        "image", "Whether that step is in pixels of the image or of the patch.", choices=("image", "patch")
    )
    scale_noise: float = setting(0.005, "Standard deviation of the log of the scale.", at_least=0, at_most=1)
    aspect_noise: float = setting(0.002, "The same for the width and the height, each alone.", at_least=0, at_most=1)
    skew_noise: float = setting(0.0, "Standard deviation of the two skews.", at_least=0, at_most=1)
    momentum: float = setting(0.8, "Share of the target's recent velocity that particles keep.", at_least=0, at_most=1)
    patch_rows: int = setting(12, "Height to which a candidate is resampled.", at_least=4, at_most=64)
    patch_columns: int = setting(12, "Width to which a candidate is resampled.", at_least=4, at_most=64)
    margin: float = setting(0.6, "Background in a patch, as a share of the box's size.", at_least=0, at_most=3)
    taper: float = setting(3.0, "A patch's edge counts exp(-taper) times its centre.", at_least=0, at_most=10)
    smooth: bool = setting(True, "Remove stuck pixels, and average the pixels under each sample of a patch.")
    follow_camera: bool = setting(True, "Allow for the camera's motion and gain, and pass over frozen pictures.")
    use_stamps: bool = setting(True, "Scale the motion by the time between frames. The noise is that of 1/30 s.")
    check_scenery: bool = setting(
        True, "Weigh a candidate's contrast and distance too, and count a result as seen only if it beats the scenery."
    )
    search: bool = setting(True, "While the target is unseen, keep the box on its path and spread the particles.")
    learn_unseen: bool = setting(False, "Learn from a result even when the target counts as unseen.")
    min_confidence: float = setting(0.5, "Below this the target counts as unseen.", at_least=0, at_most=1)
    coast_time: float = setting(1.0, "Seconds unseen before `coasting` turns into `lost`.", at_least=0)

    @property
    def patch_shape(self) -> tuple[int, int]:
        return self.patch_rows, self.patch_columns

    @property
    def noise(self) -> Noise:
        unit = self.patch_shape if self.position_unit == "patch" else None
        return Noise(self.position_noise, self.scale_noise, self.aspect_noise, self.skew_noise, unit)


@dataclass(frozen=True)
class IntensitySettings(ParticleSettings):
    """For the methods whose papers compare plain intensities."""

    normalise: bool = setting(True, "Give patches zero mean and unit norm. Otherwise intensities run from 0 to 1.")
