"""Seeded tables, typed with every usual alignment and spacing, are read back cell for cell."""

import random

from tests.delivered.writers import only_table, pdf, typed

ARMS = ["Placebo", "Low Dose", "Drug 10 mg", "A: Drug X", "Total"]
FORMS = {
    "n (%)": lambda r: r.choice(["0", f"{r.randint(1, 150)} ({r.uniform(0, 100):5.1f}%)"]),
    "N": lambda r: str(r.randint(1, 300)),
    "Mean (SD)": lambda r: f"{r.uniform(-20, 120):.1f} ({r.uniform(0, 30):.2f})",
    "95% CI": lambda r: f"({r.uniform(-9, 0):.2f}, {r.uniform(0, 12):.2f})",
    "Min - Max": lambda r: f"{r.randint(0, 50)} - {r.randint(51, 200)}",
    "p-value": lambda r: r.choice(["<.0001", f"{r.random():.3f}", "NE"]),
}
SECTIONS = ["Cardiac disorders", "Week 12", "ALANINE AMINOTRANSFERASE (U/L)", "Age (years)"]
LABELS = ["n", "Wk 2", "<65", "65-80", ">= 80 years", "Atrial fibrillation", "Grade 3 or 4"]


def random_table(chance):
    """The table's text, and the value under each pair of label paths."""
    arms = chance.sample(ARMS, chance.randint(2, 3))
    forms = chance.sample(list(FORMS), chance.randint(1, 3))
    columns = [(arm, form) for arm in arms for form in forms]
    sections = chance.sample(SECTIONS, chance.randint(1, 3))
    rows = [(s, label) for s in sections for label in chance.sample(LABELS, chance.randint(3, 5))]
    cells = {
        (row, column): FORMS[column[1]](chance)
        for row in rows
        for column in columns
        if column == columns[0] or chance.random() > 0.1
    }
    align = chance.choice([str.ljust, str.center, str.rjust])
    gap = " " * chance.randint(2, 5)
    least = 10 // len(forms)
    widths = {
        c: max(least, len(c[1]), *(len(cells.get((row, c), "")) for row in rows)) for c in columns
    }
    spans = [len(gap.join(" " * widths[arm, form] for form in forms)) for arm in arms]
    side_by_side = chance.random() < 0.4
    stub = max(map(len, sections)) + 24 if side_by_side else 24

    def line(label, texts):
        return gap.join([label.ljust(stub), *texts]).rstrip()

    rule = "-" * len(line("", ["-" * span for span in spans]))
    ruled = chance.random() < 0.7
    above = str.center if len(forms) > 1 else align
    lines = ["Table 1".center(len(rule)), "Results".center(len(rule)), rule if ruled else ""]
    lines.append(line("", map(above, arms, spans)))
    lines += [line("", ["-" * span for span in spans])] * (chance.random() < 0.5)
    lines += [line(chance.choice(["", "Visit"]), [align(c[1], widths[c]) for c in columns])]
    lines += [rule] * ruled
    spaced = chance.random() < 0.5
    for place, row in enumerate(rows):
        opens = place == 0 or rows[place - 1][0] != row[0]
        lines += [""] * (opens and spaced) + [row[0]] * (opens and not side_by_side)
        label = (row[0] * opens).ljust(stub - 22) * side_by_side + "  " + row[1]
        lines.append(line(label, [align(cells.get((row, c), ""), widths[c]) for c in columns]))
    lines += [rule if ruled else "", "Note: Subjects are counted once."]
    expected = {(row, " ".join(column)): " ".join(t.split()) for (row, column), t in cells.items()}
    return "\n".join(lines), expected


def test_random_tables_are_read_back(tmp_path):
    for seed in range(80):
        text, expected = random_table(random.Random(seed))
        name, content = ("t.pdf", pdf(typed(text))) if seed % 4 == 0 else ("t.txt", text)
        cells = only_table(tmp_path, name, content).cells("value")
        assert {(c.row_path, " ".join(c.column_path)): c.text for c in cells} == expected, text
