"""Small writers of each format, so that a test can state its table in a few lines."""

import io
import zipfile
import zlib
from xml.sax.saxutils import escape

from comparisons.delivered import read_tables

W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
R = 'xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"'


def save(folder, name, content):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def values(table):
    """{(row path, column path): text}. Two values under the same labels fail the test."""
    cells = list(table.cells("value"))
    found = {(" | ".join(c.row_path), " | ".join(c.column_path)): c.text for c in cells}
    assert len(found) == len(cells)
    return found


def only_table(folder, name, content):
    (table,) = read_tables(save(folder, name, content)).tables
    return table


def rtf_row(*cells, edges=None, marks=(), row=""):
    """`marks` holds each cell's definition, such as \\clmrg."""
    edges = edges or [2000 * (place + 1) for place in range(len(cells))]
    marks = [*marks, *[""] * len(cells)]
    definitions = "".join(rf"{mark}\cellx{edge}" for mark, edge in zip(marks, edges))
    texts = "".join(rf"\pard\intbl {cell}\cell " for cell in cells)
    return rf"\trowd{row}{definitions}{texts}\row" + "\n"


def rtf(*parts):
    return r"{\rtf1\ansi{\fonttbl{\f0 Courier;}}" + "\n".join(parts) + "}"


def word_paragraph(text, settings=""):
    runs = text if text.startswith("<") else f"<w:r><w:t>{escape(text)}</w:t></w:r>"
    return f"<w:p><w:pPr>{settings}</w:pPr>{runs}</w:p>"


def word_table(*rows):
    """A cell is its text, or (text, cell settings, paragraph settings)."""

    def cell(text, settings="", paragraph=""):
        return f"<w:tc><w:tcPr>{settings}</w:tcPr>{word_paragraph(text, paragraph)}</w:tc>"

    lines = ("".join(cell(c) if isinstance(c, str) else cell(*c) for c in row) for row in rows)
    return "<w:tbl>" + "".join(f"<w:tr>{line}</w:tr>" for line in lines) + "</w:tbl>"


def docx(body, header="", prolog=""):
    link = '<w:headerReference w:type="default" r:id="h"/>' if header else ""
    section = f"<w:sectPr>{link}</w:sectPr>"
    parts = {
        "word/document.xml": f"{prolog}<w:document {W} {R}><w:body>{body}{section}</w:body>"
        "</w:document>",
        "word/header1.xml": f"<w:hdr {W}>{header}</w:hdr>",
        "word/_rels/document.xml.rels": '<R><Relationship Id="h" Target="header1.xml"/></R>',
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as package:
        for name, text in parts.items():
            package.writestr(name, text)
    return content.getvalue()


def shown(x, y, text, font="Helvetica", size=10):
    """PDF operators that draw text."""
    text = text.replace("\\", "\\\\").replace("(", r"\(").replace(")", r"\)")
    return f"BT /{font} {size} Tf {x} {y} Td ({text}) Tj ET\n"


def stroke(x0, y0, x1, y1):
    return f"{x0} {y0} m {x1} {y1} l S\n"


def typed(text):
    """A listing as it is printed in Courier."""
    lines = enumerate(text.split("\n"))
    return "".join(shown(20, 580 - 12 * place, line, "Courier") for place, line in lines)


PICTURE = "q 600 0 0 600 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G ID x\nEI Q\n"


def pdf(*pages, rotate=0, trailer=""):
    fonts = "".join(
        f"/{name} <</Type /Font /Subtype /Type1 /BaseFont /{name}>>"
        for name in ("Helvetica", "Courier")
    )
    kids = " ".join(f"{3 + 2 * place} 0 R" for place in range(len(pages)))
    objects = [
        b"<</Type /Catalog /Pages 2 0 R>>",
        f"<</Type /Pages /Kids [{kids}] /Count {len(pages)}>>".encode(),
    ]
    for page in pages:
        stream = zlib.compress(page.encode("latin-1"))
        objects.append(
            f"<</Type /Page /Parent 2 0 R /MediaBox [0 0 792 612] /Rotate {rotate} "
            f"/Resources <</Font <<{fonts}>>>> /Contents {len(objects) + 2} 0 R>>".encode()
        )
        head = b"<</Length %d /Filter /FlateDecode>>\nstream\n" % len(stream)
        objects.append(head + stream + b"\nendstream")
    content, index = b"%PDF-1.4\n", ""
    for number, body in enumerate(objects, 1):
        index += f"{len(content):010} 00000 n \n"
        content += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    size = len(objects) + 1
    end = f"xref\n0 {size}\n0000000000 65535 f \n{index}trailer\n<</Size {size} /Root 1 0 R"
    return content + f"{end} {trailer}>>\nstartxref\n{len(content)}\n%%EOF\n".encode()
