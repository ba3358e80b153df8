"""A drone's memory card of a search that never took place, and where everyone on it really was."""

from ir_tracking.sources.generated.card.plan import TINY_PLAN, FlightPlan
from ir_tracking.sources.generated.card.truth import CardTruth
from ir_tracking.sources.generated.card.writing import write_card

__all__ = ["TINY_PLAN", "CardTruth", "FlightPlan", "write_card"]
