"""Writes a plain RTF table."""


def write_rtf(path, titles, rows, footnotes=()):
    """`rows` have their cells between bars, the headings first. Leading spaces indent a label."""
    lines = [r"{\rtf1\ansi\deff0{\fonttbl{\f0 Arial;}}\paperw15840\paperh12240\landscape\fs18"]
    lines += [rf"\pard\qc {title}\par" for title in titles]
    width = len(rows[0].split("|"))
    edges = "".join(rf"\cellx{4200 + 2000 * column}" for column in range(width))
    for place, row in enumerate(rows):
        label, *cells = row.split("|") + [""] * (width - 1 - row.count("|"))
        indent = 120 * (len(label) - len(label.lstrip()))
        lines.append(r"\trowd" + r"\trhdr" * (place == 0) + edges)
        texts = "".join(rf"\pard\intbl\qc {cell}\cell" for cell in cells)
        lines.append(rf"\pard\intbl\li{indent} {label.strip()}\cell{texts}\row")
    lines += [rf"\pard {footnote}\par" for footnote in footnotes]
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join([*lines, "}\n"]), encoding="ascii")
