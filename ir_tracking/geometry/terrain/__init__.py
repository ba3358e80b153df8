"""The ground's height from a terrain model's file. Only opening one needs rasterio."""

from ir_tracking.geometry.terrain.model import Terrain, open_terrain
from ir_tracking.geometry.terrain.raster import TerrainError

__all__ = ["Terrain", "TerrainError", "open_terrain"]
