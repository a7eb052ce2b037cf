"""Says why two results differ. See docs/diagnosis.md."""

from comparisons.diagnosis.stages import diagnose

__all__ = ["diagnose"]
