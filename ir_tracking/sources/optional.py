"""Libraries that only offline work needs, and that a robot may lack."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ir_tracking.core import InputError


class MissingLibraryError(InputError):
    """Something must be installed first."""


@contextmanager
def needing(requirement: str, purpose: str) -> Iterator[None]:
    """Wrap the imports: one that fails is answered with the command that mends it."""
    try:
        yield
    except ImportError as error:
        raise MissingLibraryError(
            f"{purpose} needs a library that is missing ({error}); install it with: pip install '{requirement}'"
        ) from None
