# How this plan reads what the SAP leaves unclear. ../pimavanserin/readings.yaml has those that three plans share.
readings:
  four-decimals: >-
    SAP 5.1 truncates to four decimals. At most four are printed, rounded. Comparisons use every digit.
  earlier-visits: >-
    In the tables from the earlier study's baseline (SAP 5.1.1), its visits keep their nominal names. Its last
    visit is shown again as this study's baseline, unless that was repeated. Minima and maxima span both
    studies.
  subscale-items: >-
    SAP 5.2.4 and 5.2.9 do not say which items form each RBS-R and ESRS-A subscale. They are runs of the stated
    lengths, in the SAP's order.
  missing-item: >-
    A missing item makes every score that holds it missing (SAP 5.2.4 to 5.2.6).
  vabs-score: >-
    The VABS score (SAP 5.2.5) is the sum of the 112 items.
  categorical-values: >-
    The categorical values of SAP 5.3.4 are dipsticks, ECG interpretations, examinations, Tanner stages and the
    C-SSRS. "Not done" is the least severe. CGI scores are continuous.
  scheduled-first: >-
    A scheduled visit goes before a later unscheduled one on the same day (SAP 5.3.4).
  tracings: >-
    SAP 5.3.4 averages a triplicate ECG, which cannot apply to an interpretation. Its rule for categories on one
    day applies: the least severe tracing at baseline, and the most severe after it.
  expected-last-dose: >-
    Dosing would continue from the last kit (SAP 5.4.1) for the days to the next planned visit, which the data
    give for each kit.
  age-group: >-
    The older age group of SAP 8.1 is 13 or more, so it holds children who have turned 18.
  dose-levels: >-
    The dose levels of SAP 10.1.1 are those of the kits from which something was taken. The highest dose of a
    child who stays on 10 mg is 10 mg.
  composite-response: >-
    The composite response (SAP 13.2) is not assessed if one part is missing. A fall of exactly 25% is a
    response.
  frequent-events: >-
    The events in 5% of subjects (SAP 14.1) are those of all cohorts together.
  laboratory-visits: >-
    SAP 14.2 has nine laboratory visits and its schedule has five. All nine are shown. Weeks 3 and 6 in 14.2.1.1
    are left over from the earlier study.
  local-dipstick: >-
    A dipstick result from a local laboratory is not normalised (SAP 14.2).
  laboratory-criteria: >-
    The phosphorus limit "1,0" of SAP 14.2.1.3 is 1.0 mg/dL, or 0.32 mmol/L. Cholesterol is assessed only in
    fasting samples.
  strict-qtc-limits: >-
    SAP 14.4 counts values that "meet or exceed" a table whose QTc limits are strict. The table decides, so 500
    and a change of 60 are not important.
  egfr: >-
    The eGFR is named only in a footnote of SAP 21.1. It is listed at baseline, and values under 30 are flagged.
