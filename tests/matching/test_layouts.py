"""Which result each layout's labels name. The numbers are arbitrary, since none is looked at.

After `=>` stand the statistics and the keys of the line's last cell, or `?` if it is unchecked.
"""

import pytest

ARMS = "|Placebo (N=32)|Low Dose (N=30)|High Dose (N=28)"
HIGH, HIGH_AGAINST_PLACEBO = "Drug High Dose", "Drug High Dose - Placebo"

LAYOUTS = {
    "demographics": (
        "age sex",
        """
        |Placebo|Overall (N=90)|P-value
        ---
        Age, years|||0.5                     => p_value: AGE
          N|1|1|                             => n: AGE, Total
          Mean ± SD|1.1 ± 2.2|1.1 ± 2.2|     => mean sd: AGE, Total
          Median [Min, Max]|1 [1, 2]|1 [1, 2]| => median min max: AGE, Total
          Median (IQR)|1 (1-2)|1 (1-2)|      => median q1 q3: AGE, Total
          25th percentile|1|1|               => q1: AGE, Total
          Missing|0|0|                       => missing: AGE, Total
          Trimmed mean|1|1|                  => ?
          Geometric mean|1|1|                => ?
        Age group (years), n (%)|||
          < 65|1 (2.0)|1 (2.0)|0.5           => p_value: AGEGR1
          ≥ 65 years|1 (2.0)|1 (2.0)|        => n percent: AGEGR1, >=65, Total
          65|1 (2.0)|1 (2.0)|                => ?
        Gender|||
          n|1|1|                             => denominator: SEX, F, Total
          Female|1/2 (50%)|1/2 (50%)|        => n denominator percent: SEX, F, Total
          Missing|0|0|                       => ?
        Weight (kg) at baseline|||
          Mean (SE)|1 (2)|1 (2)|             => mean se: WEIGHTBL, Total
        Height (cm)|||
          Mean|1|1|                          => ?
        """,
    ),
    "statistics in the label of the variable": (
        "age sex",
        f"""
        Characteristic{ARMS}
        ---
        Age, mean (SD), y|1 (2)|1 (2)|1 (2)  => mean sd: AGE, {HIGH}
        Women, n (%)|1 (2)|1 (2)|1 (2)       => n percent: SEX, F, {HIGH}
        Male sex, no. (%)|1 (2)|1 (2)|1 (2)  => n percent: SEX, M, {HIGH}
        """,
    ),
    "statistics in a footnote": (
        "age flags",
        f"""
        Characteristic|Placebo, N = 32|High Dose Drug, N = 28
        ---
        Age|1 (1, 2)|1 (1, 2)                => median q1 q3: AGE, {HIGH}
          Unknown|0|0                        => missing: AGE, {HIGH}
        Resp|1 (2%)|1 (2%)                   => n percent: RESP, Y, {HIGH}
        Baseline weight||
          Mean 95% CI|(1, 2)|(1, 2)          => ?
          25% and 75%-ile|1, 2|1, 2          => q1 q3: WEIGHTBL, {HIGH}
          Mean (SD)|1.0|1.0                  => mean: WEIGHTBL, {HIGH}
        ^Median (Q1, Q3); n (%)
        """,
    ),
    "lines of totals within each class": (
        "events",
        f"""
        {ARMS}
        ---
        Total number of patients with at least one adverse event|1 (2)|1 (2)|1 (2) => \
            n percent: (any), (any), {HIGH}
        Overall total number of events|1|1|1 => events: (any), (any), {HIGH}
        SKIN DISORDERS|||
          Subjects with TEAEs|1|1|1          => n: SKIN DISORDERS, (any), {HIGH}
          Number of events|1|1|1             => events: SKIN DISORDERS, (any), {HIGH}
        """,
    ),
    "one criterion under another": (
        "overview",
        f"""
        {ARMS}
        ---
        Discontinued|1 (2)|1 (2)|1 (2)       => n percent: Discontinued, {HIGH}
          Adverse events|1 (2)|1 (2)|1 (2)   => n percent: Adverse event, {HIGH}
        """,
    ),
    "levels under another variable's shortened name": (
        "sex",
        f"""
        {ARMS}
        ---
        Age|||
          Female|1 (2)|1 (2)|1 (2)           => ?
        """,
    ),
    "a lone variable under another's name": (
        "age-alone",
        f"""
        {ARMS}
        ---
        Pulse|||
          Mean|1|1|1                         => ?
        """,
    ),
    "events": (
        "tested",
        f"""
        |Placebo *2|Drug High *2|p-value
        System organ class|n (%)|Events|n (%)|Events|High vs Placebo
        ---
        Participants with ≥1 TEAE|1 (2)|3|1 (2)|3|     => events: (any), (any), {HIGH}
        Skin disorders|1 (2)|3|1 (2)||                 => n percent: SKIN DISORDERS, (any), {HIGH}
          Rash|1 (2)|3|1 (2)|3|0.5        => p_value: SKIN DISORDERS, RASH, {HIGH_AGAINST_PLACEBO}
          Rash prur|1 (2)|3|0||                        => n: SKIN DISORDERS, RASH PRURITIC, {HIGH}
          Palpitations|1 (2)|3|1 (2)||                 => ?
          Alopecia|1 (2)|3|1 (2)||                     => ?
        Subjects with no adverse event|1 (2)|3|1 (2)|| => ?
        Subjects with any serious TEAE|1 (2)|3|1 (2)|| => ?
        """,
    ),
    "grades across the page": (
        "graded",
        f"""
        |High Dose *2
        Preferred term|Mild|Severe
        ---
        Any adverse event|1 (2%)|1 (2%)      => n percent: (any), SEVERE, {HIGH}
        Rash|1 (2%)|1 (2%) [3]               => n percent events: RASH, SEVERE, {HIGH}
        """,
    ),
    "visits": (
        "vitals",
        f"""
        |||Observed *2|Change from Baseline *2
        Parameter|Treatment|Visit|n|Mean (SD)|n|Mean (SD)
        ---
        Systolic Blood Pressure|High Dose|Wk 4|1|1 (2)||  => mean sd: SYSBP, 4, AVAL, {HIGH}
        ||Wk 8|1|1 (2)|1|1 (2)                            => mean sd: SYSBP, 8, CHG, {HIGH}
        ||Wk 12|1|1 (2)|1|1 (2)                           => ?
        Pulse (bpm)|Placebo|Week 8|1|1 (2)|1|             => n: PULSE, 8, CHG, Placebo
        |Drug|Week 8|1|1 (2)|1|                           => ?
        """,
    ),
    "shifts with the baseline across": (
        "shifts",
        f"""
        ||Baseline *2
        Treatment|Week 8|Low|High
        ---
        High Dose|Low|1 (2)|1 (2)            => n percent: H, L, {HIGH}
        |Normal|1 (2)|                       => n percent: L, N, {HIGH}
        """,
    ),
    "shifts with the baseline down": (
        "shifts",
        """
        |Placebo *2
        Baseline|Low|High
        ---
        Normal|1 (2)|1 (2)                   => n percent: N, H, Placebo
        """,
    ),
    "shifts as from and to": (
        "shifts",
        f"""
        Shift{ARMS}
        ---
        Normal to High|1 (2)|1 (2)|1 (2)     => n percent: N, H, {HIGH}
        """,
    ),
    "shifts under from and to, with a line for n": (
        "shifts",
        f"""
        {ARMS}
        ---
        From Low|||
          n|1|1|1                            => denominator: L, L, {HIGH}
          To Normal|1 (2)|1 (2)|1 (2)        => n percent: L, N, {HIGH}
        """,
    ),
    "shifts that do not say which is which": (
        "shifts",
        """
        |Placebo *2
        |Low|High
        ---
        Normal|1 (2)|1 (2)                   => ?
        """,
    ),
    "a model": (
        "ancova",
        f"""
        {ARMS}
        ---
        Baseline mean (SD)|1 (2)|1 (2)|1 (2) => mean sd: BASE, {HIGH}
        Week 8|||
          Mean|1|1|1                         => mean: AVAL, {HIGH}
        Week 4|||
          Median|1|1|1                       => ?
        ANCOVA results|||
          Adjusted mean change (SE)|1 (2)|1 (2)|1 (2) => estimate se: {HIGH}
          95% CI|(1, 2)|(1, 2)|(1, 2)        => lower upper: {HIGH}
          LS mean difference vs placebo||1|1 => estimate: {HIGH_AGAINST_PLACEBO}
          SE||1|1                            => se: {HIGH_AGAINST_PLACEBO}
          95% CI||1 to 2|1 to 2              => lower upper: {HIGH_AGAINST_PLACEBO}
          90% CI||1 to 2|1 to 2              => ?
          p-value||0.5|0.5                   => p_value: {HIGH_AGAINST_PLACEBO}
          p-value (Low vs. Placebo)|||0.5    => ?
          Difference (Placebo - High)|||1    => ?
        """,
    ),
    "a model with contrasts in rows": (
        "mmrm",
        f"""
        Visit|Comparison|Estimate|Std Error|Lower 95% CL|Upper 95% CL|Pr > t
        ---
        Week 4|High Dose - Placebo|1||||     => estimate: Week 4, {HIGH_AGAINST_PLACEBO}
        Week 8|High Dose versus Placebo|1|2|3|4| => upper: Week 8, {HIGH_AGAINST_PLACEBO}
        Overall|Placebo vs High Dose|||||0.5 => p_value: Average, {HIGH_AGAINST_PLACEBO}
        """,
    ),
    "responders": (
        "response odds",
        f"""
        {ARMS}
        ---
        Responders, n (%)|1 (2.0)|1 (2.0)|1 (2.0) => n estimate%: {HIGH}
          95% CI|(1, 9)|(1, 9)|(1, 9)        => lower% upper%: {HIGH}
        Difference in response rate, % (95% CI)||0.5 (0, 1)|0.5 (0, 1) => \
            estimate% lower% upper%: {HIGH_AGAINST_PLACEBO}
        Odds ratio (95% CI)||1 (1, 2)|1 (1, 2) => estimate lower upper: {HIGH_AGAINST_PLACEBO}
        p-value||0.5|0.5                     => odds p_value: {HIGH_AGAINST_PLACEBO}
        """,
    ),
    "time to event": (
        "survival hazard",
        f"""
        {ARMS}
        ---
        Number of subjects|1|1|1             => n: {HIGH}
        Number of events|1|1|1               => events: {HIGH}
        Number censored|1|1|1                => censored: {HIGH}
        Time to event (months)|||
          Median (95% CI)|1 (1, NE)|1 (1, 2)|1 (1, NE) => estimate lower upper: {HIGH}, 50
          25th percentile|1|1|1              => estimate: {HIGH}, 25
          95% CI|(1, 2)|(1, 2)|(1, 2)        => lower upper: {HIGH}, 25
        Event-free rate (95% CI)|||
          At 6 months|80 (1, 2)|80 (1, 2)|80 (1, 2) => estimate% lower% upper%: {HIGH}, 6
          Month 12|80 (1, 2)|80 (1, 2)|80 (1, 2) => estimate% lower% upper%: {HIGH}, 12
        Log-rank p-value|||0.5               => p_value: log-rank
        Hazard ratio (95% CI)||1 (1, 2)|1 (1, 2) => estimate lower upper: {HIGH_AGAINST_PLACEBO}
        """,
    ),
    "time to event, in other words": (
        "survival hazard",
        f"""
        {ARMS}
        ---
        Patients with event, n/N|1/2|1/2|1/2 => events n: {HIGH}
        Median time to event (95% CI)|1 (1, 2)|1 (1, 2)|1 (1, 2) => estimate lower upper: {HIGH}, 50
        6-month survival rate|0.5|0.5|0.5    => estimate: {HIGH}, 6
        Adjusted hazard ratio||1|1           => ?
        P-value (unstratified log-rank test)|||0.5 => p_value: log-rank
        P-value (stratified log-rank test)|||0.5 => ?
        """,
    ),
    "a test of another kind": (
        "hazard",
        f"""
        {ARMS}
        ---
        Hazard ratio||1|1                    => estimate: {HIGH_AGAINST_PLACEBO}
        p-value (log-rank)||0.5|0.5          => ?
        """,
    ),
    "differences that name only the control": (
        "mmrm",
        f"""
        {ARMS}
        ---
        Week 4|||
          Difference from placebo|||
            LS mean difference (SE)||1 (2)|1 (2) => estimate se: Week 4, {HIGH_AGAINST_PLACEBO}
            2-sided p-value||0.5|0.5         => p_value: Week 4, {HIGH_AGAINST_PLACEBO}
        Week 8|||
          Placebo-adjusted LS mean||1|1      => estimate: Week 8, {HIGH_AGAINST_PLACEBO}
        """,
    ),
    "the number of subjects above all variables": (
        "measures",
        f"""
        |Placebo|Low Dose|High Dose
        ---
        Number of subjects|1|1|1             => population_size: {HIGH}
        Age|||
          Number of subjects|1|1|1           => n: AGE, {HIGH}
        """,
    ),
    "signs and negations": (
        "age response",
        f"""
        {ARMS}
        ---
        Non-responders|1|1|1                 => ?
        Age at screening (years)|||
          Mean +/- SD|1 +/- 2|1 +/- 2|1 +/- 2 => mean sd: AGE, {HIGH}
        """,
    ),
    "rates": (
        "rates",
        f"""
        {ARMS}
        ---
        Total number of events|1|1|1         => events: {HIGH}
        Total follow-up (years)|1|1|1        => exposure: {HIGH}
        Annualised rate (95% CI)|1 (1, 2)|1 (1, 2)|1 (1, 2) => estimate lower upper: {HIGH}
        Rate ratio vs placebo||1|1           => estimate: {HIGH_AGAINST_PLACEBO}
        P value||0.5|0.5                     => p_value: {HIGH_AGAINST_PLACEBO}
        """,
    ),
    "two samples": (
        "means ranks",
        f"""
        Baseline weight{ARMS}
        ---
        Mean (SD)|1 (2)|1 (2)|1 (2)          => estimate sd: {HIGH}
        Median|1|1|1                         => median: {HIGH}
        Hodges-Lehmann estimate (95% CI)||1 (1, 2)|1 (1, 2) => \
            estimate lower upper: {HIGH_AGAINST_PLACEBO}
        Wilcoxon p-value||0.5|0.5            => ranks p_value: {HIGH_AGAINST_PLACEBO}
        """,
    ),
}


def last_cells(checked):
    """For each line of the body with a value, what its last value was taken for."""
    for row in [row for block in checked.table.blocks for row in block.body if row.values]:
        numbers = [number for number in checked.numbers if row.values[-1] in number.cells]
        cells = [number.compared for number in numbers if number.compared]
        names = [cell.statistic + "%" * (cell.scale == 100) for cell in cells]
        found = f"{' '.join(names)}: {', '.join(cells[0].keys.values())}" if cells else "?"
        yield numbers[0].output, found


@pytest.mark.parametrize("layout", LAYOUTS)
def test_labels_name_the_right_result(trial, layout):
    outputs, text = LAYOUTS[layout]
    parts = [line.removeprefix(" " * 8).partition("=>") for line in text.splitlines()[1:-1]]
    checked, _ = trial.check(outputs, [line.rstrip() for line, _, _ in parts])
    expected = [meaning.strip() for _, arrow, meaning in parts if arrow]
    found = [
        f"{output} {meaning}" if wanted.startswith(f"{output} ") and " " in outputs else meaning
        for (output, meaning), wanted in zip(last_cells(checked), expected, strict=True)
    ]
    assert found == expected, list(checked.open_reasons)
