"""Production results, from SAS or anything else, as cells to check against an engine's."""

from comparisons.production.cells import Production, ProductionCell
from comparisons.production.reading import read_production
from comparisons.production.specs import production_specs

__all__ = ["Production", "ProductionCell", "production_specs", "read_production"]
