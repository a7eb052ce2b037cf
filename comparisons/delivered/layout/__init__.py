"""Finding rows and columns in text that has only positions: PDF pages and fixed-width listings."""

from __future__ import annotations

from comparisons.delivered.grid import GridRow, Item, Page, Paragraph
from comparisons.delivered.layout.columns import find_columns
from comparisons.delivered.layout.headings import heading_rows
from comparisons.delivered.layout.regions import Region, find_regions
from comparisons.delivered.layout.rows import Body
from comparisons.delivered.layout.words import Line, Sheet, join


def lay_out(sheets: list[Sheet]) -> list[Page]:
    """Each sheet's page, with its lines as paragraphs and rows."""
    contents = [find_regions(sheet.lines) for sheet in sheets]
    rows: dict[int, list[GridRow]] = {}
    for regions in _with_the_same_headings(contents):
        headings = regions[0].headings
        columns = find_columns(headings, [line for region in regions for line in region.body])
        top = heading_rows(headings, columns)
        for region, body in zip(regions, Body(columns, [r.body for r in regions]).rows()):
            rows[id(region)] = (top if region.headings else []) + body
    for sheet, content in zip(sheets, contents):
        items: list[Item] = []
        for part in content:
            if isinstance(part, Region):
                items += rows[id(part)]
            elif part.words:
                items.append(Paragraph("\t".join(join(phrase).text for phrase in part.phrases)))
        sheet.page.items = items
    return [sheet.page for sheet in sheets]


def _with_the_same_headings(contents: list[list[Line | Region]]) -> list[list[Region]]:
    """Regions that share columns. One page alone may leave a column empty or a label short."""
    groups: dict[object, list[Region]] = {}
    key: object = None
    for content in contents:
        for region in (part for part in content if isinstance(part, Region)):
            words = [word for line in region.headings for word in line.words]
            if words:
                key = tuple((word.text, round(word.left / word.space)) for word in words)
            elif key is None or not _fits(region, groups[key][-1]):
                key = id(region)
            groups.setdefault(key, []).append(region)
    return list(groups.values())


def _fits(region: Region, before: Region) -> bool:
    """Whether a region with no headings has its values under those of the one before."""
    known = [(value.left, value.right) for line in before.body for value in line.values]
    values = [value for line in region.body[:20] for value in line.values]
    under = sum(any(a < value.right and value.left < b for a, b in known) for value in values)
    return under >= 0.8 * len(values)
