"""The `sap-parity` command."""

from comparisons.cli.parser import main

__all__ = ["main"]
