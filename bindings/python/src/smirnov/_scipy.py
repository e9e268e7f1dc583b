"""SciPy is optional, and slow to import."""

import importlib
from types import ModuleType


def require(module: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(f"scipy.{module}")
    except ImportError as error:
        raise ImportError(f"{purpose} needs SciPy: pip install scipy") from error
