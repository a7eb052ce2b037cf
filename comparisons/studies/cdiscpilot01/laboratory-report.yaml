# The laboratory tables of the study report, from the flags that the analysis data store.
# laboratory.yaml derives the flags by the SAP's rules.
readings:
  report-end-of-treatment: >-
    Table 14-6.01 takes the stored end-of-treatment record, which has no bilirubin for 4 subjects.
    SAP 8.3 asks for the last observation on treatment, which sap-lab-by-week takes.
  report-one-record: >-
    Tables 14-6.02 and 14-6.03 classify each subject by the one record that ANL01FL marks, and test low,
    normal and high. SAP 11.5 counts subjects with any abnormal value, as sap-lab-normal-range and
    sap-lab-change do.
  report-empty-results: >-
    Tables 14-6.04 and 14-6.05 take the stored ANRIND, which calls a record without a result normal.
    sap-lab-shifts-by-week and sap-lab-shifts leave such records out.
  report-no-baseline: >-
    Table 14-6.06 counts two subjects without a baseline as normal at baseline, despite its footnote.
    SAP 8.1 imputes no baseline, so sap-hys-law leaves them out.

variables:
  low_normal_high: [Low, Normal, High]

datasets:
  stored_laboratory:
    from: adlbc
    steps:
      - append: {dataset: adlbh}
      - keep: [USUBJID, TRTA, PARCAT1, PARAMCD, PARAM, AVISIT, AVISITN, AVAL, CHG, A1HI, LBNRIND, ANRIND, BNRIND, ANL01FL]
      # The morphology grades have no normal range, and unscheduled visits have no number.
      - filter: (starts_with(PARAMCD, "_") or not missing(A1HI)) and not missing(AVISITN)
      - compute:
          VALUE: case(ANRIND == "L", "Low", ANRIND == "N", "Normal", ANRIND == "H", "High")
          BASELINE: case(BNRIND == "L", "Low", BNRIND == "N", "Normal", BNRIND == "H", "High")

  stored_results:
    from: stored_laboratory
    steps:
      - filter: not starts_with(PARAMCD, "_")
      - compute:
          RANGE: case(LBNRIND == "LOW", "Low", LBNRIND == "NORMAL", "Normal", LBNRIND == "HIGH", "High")

  # Parameter _ALT holds the change in ALT from the previous visit, and so on.
  stored_changes:
    from: stored_laboratory
    steps:
      - filter: starts_with(PARAMCD, "_")
      - compute:
          PARAMCD: substring(PARAMCD, 2)
          PARAM: replace(PARAM, " change from previous visit, relative to normal range", "")

  stored_worst:
    from: stored_results
    readings: [report-empty-results]
    steps:
      - filter: $on_treatment and not missing(BASELINE)
      - aggregate:
          by: [USUBJID, TRTA, PARCAT1, PARAMCD, PARAM, BASELINE]
          columns: {HIGH: any(VALUE == "High"), LOW: any(VALUE == "Low")}
      - compute: {VALUE: 'case(HIGH == "Y", "High", LOW == "Y", "Low", "Normal")'}

  stored_liver_worst:
    from: adlbhy
    readings: [report-no-baseline]
    steps:
      - filter: PARAMCD in ("TRANSHY", "HYLAW") and $on_treatment
      - aggregate:
          by: [USUBJID, TRTA, PARAMCD, PARAM]
          columns: {BASE: max(BASE), AVAL: max(AVAL)}
      - compute:
          BASELINE: if(coalesce(BASE, 0) == 1, "High", "Normal")
          VALUE: if(AVAL == 1, "High", "Normal")

defaults: {population: safety, sap: "11.5", production: $laboratory_report}

outputs:
  - id: 14-6.01
    title: Laboratory values and changes by week; week 99 is the end of treatment
    readings: [report-end-of-treatment]
    method: summary
    dataset: stored_results
    by: [PARAMCD, AVISITN]
    variables: [AVAL, CHG]
    statistics: [n, mean, sd]

  - defaults:
      readings: [report-one-record]
      method: frequency
      where: ANL01FL == "Y" and $on_treatment
      by: [PARAMCD]
      test: fisher
    outputs:
      - id: 14-6.02
        title: Laboratory values on treatment against the normal range
        dataset: stored_results
        variables: [RANGE]
        levels: {RANGE: $low_normal_high}
      - id: 14-6.03
        title: Changes from the previous visit of over half the normal range
        dataset: stored_changes
        variables: [VALUE]
        levels: {VALUE: $low_normal_high}

  - id: 14-6.04
    title: Shifts by week, by the threshold range
    readings: [report-empty-results]
    method: shift
    dataset: stored_results
    where: 0 < AVISITN <= 26 and not missing(BASELINE)
    by: [PARAMCD, AVISITN]
    baseline: BASELINE
    value: VALUE
    levels: $low_normal_high
    denominator: baseline

  - for_each:
      table:
        - {id: 14-6.05, dataset: stored_worst, name: the threshold range, levels: $low_normal_high}
        - {id: 14-6.06, dataset: stored_liver_worst, name: Hy's law, levels: [Normal, High]}
    defaults: {table: $table.id, dataset: $table.dataset, by: [PARAMCD]}
    outputs:
      - id: $table.id
        title: Shifts at any time on treatment, by $table.name
        method: shift
        baseline: BASELINE
        value: VALUE
        levels: $table.levels
        denominator: baseline
      - id: $table.id-test
        title: CMH test over baseline status, by $table.name
        method: cmh
        variable: VALUE
        strata: [BASELINE]
