# The laboratory tables as the SAP has them, with every flag derived from the value and its limits.
readings:
  on-a-limit: >-
    SAP 8.3 calls a value on a normal limit abnormal, but 11.5 defines abnormal as beyond the limit.
    sap-lab-normal-range follows 11.5, and sap-lab-at-limits follows 8.3.
  no-lower-limit: >-
    Eosinophils and basophils have no lower limit in the data. It is taken as 0 for the width of the
    normal range (SAP 8.3), and no value of theirs is low.
  preceding-visit: >-
    SAP 8.3 compares a value with that of the preceding scheduled visit. If that visit was missed, the
    last scheduled visit with a value is taken.
  elevated-alt: >-
    SAP 8.4.1 does not define an elevated ALT. The output has a line for over 120, the limit of the
    sentence before, and a line for above the upper limit of normal.

variables:
  on_treatment: 0 < AVISITN <= 24
  categories: [L, N, H]

datasets:
  laboratory:
    from: adlbc
    steps:
      - append: {dataset: adlbh}
      # Leaves out the stored derived parameters, unscheduled visits and the morphology grades.
      - filter: not starts_with(PARAMCD, "_") and AVISITN <= 26 and not missing(A1HI)
      - rename: {STORED_ANRIND: ANRIND}
      - keep: [USUBJID, TRTA, PARAMCD, PARAM, AVISITN, AVAL, A1LO, A1HI, LBNRIND, STORED_ANRIND]
      - range_flag: {low: A1LO, high: A1HI, at_limit: abnormal, into: NORMAL}
      - range_flag: {low: A1LO, high: A1HI, at_limit: normal, into: BEYOND}
      - range_flag: {low: 0.5 * A1LO, high: 1.5 * A1HI, at_limit: normal, into: THRESHOLD}
      - previous: {order: [AVISITN], within: [PARAMCD]}
      - range_flag:
          value: PREVCHG
          low: -0.5 * (A1HI - coalesce(A1LO, 0))
          high: 0.5 * (A1HI - coalesce(A1LO, 0))
          at_limit: normal
          into: JUMP
      - baseline:
          where: AVISITN == 0
          order: [AVISITN]
          within: [PARAMCD]
          carry: {BTHRESHOLD: THRESHOLD}

  laboratory_by_visit:
    from: laboratory
    steps:
      - pick:
          where: $on_treatment and not missing(AVAL)
          order: [AVISITN]
          take: last
          within: [PARAMCD]
          copy: {AVISITN: 99}

  laboratory_worst:
    from: laboratory
    steps:
      - filter: $on_treatment and not missing(THRESHOLD) and not missing(BTHRESHOLD)
      - aggregate:
          by: [USUBJID, TRTA, PARAMCD]
          columns: {BASELINE: any(BTHRESHOLD != "N"), TREATED: any(THRESHOLD != "N")}

  liver:
    from: laboratory
    steps:
      - hys_law:
          within: [AVISITN]
          transaminases: [ALT, AST]
          bilirubin: BILI
          transaminase_multiple: 1.5
          bilirubin_multiple: 1.5

  liver_worst:
    from: liver
    steps:
      - pivot_longer: {columns: [TRANSFL, HYLAWFL], values_to: MET}
      - aggregate:
          by: [USUBJID, PARAMCD]
          columns:
            BASELINE: max(if(AVISITN == 0, MET, null))
            TREATED: max(if($on_treatment, MET, null))

  liver_enzymes:
    from: laboratory
    steps:
      - pivot_wider: {by: [USUBJID, TRTA, AVISITN], names: [ALT, GGT, ALP]}
      - join: {dataset: laboratory, where: PARAMCD == "ALT", by: [USUBJID, AVISITN], columns: {ALT_LIMIT: A1HI}}

defaults: {population: safety, sap: "11.5", dataset: laboratory}

outputs:
  - id: sap-lab-by-week
    title: Laboratory values and changes by week; week 99 is the last on treatment
    method: summary
    dataset: laboratory_by_visit
    by: [PARAMCD, AVISITN]
    variables: [AVAL, CHG]
    statistics: [n, mean, sd, median, min, max]

  - for_each:
      table:
        - {id: normal-range, flag: BEYOND, name: beyond the normal limits, readings: [on-a-limit]}
        - {id: at-limits, flag: NORMAL, name: at or beyond the normal limits, readings: [on-a-limit]}
        - {id: threshold, flag: THRESHOLD, name: beyond the threshold range, readings: [no-lower-limit]}
        - id: change
          flag: JUMP
          name: changed by over half the normal range
          readings: [no-lower-limit, preceding-visit]
    id: sap-lab-$table.id
    title: Subjects with a value $table.name on treatment
    sap: ["11.5", "8.3"]
    readings: $table.readings
    method: criteria
    where: $on_treatment and not missing($table.flag)
    by: [PARAMCD]
    fisher: true
    criteria:
      - {label: Low, when: $table.flag == "L"}
      - {label: High, when: $table.flag == "H"}
      - {label: Low or high, when: $table.flag != "N"}

  - id: sap-lab-shifts-by-week
    title: Shifts by week, by the threshold range
    method: shift
    where: AVISITN > 0
    by: [PARAMCD, AVISITN]
    baseline: BTHRESHOLD
    value: THRESHOLD
    levels: $categories

  - for_each:
      table:
        - {id: sap-lab-shifts, dataset: laboratory_worst, name: the threshold range}
        - {id: sap-hys-law, dataset: liver_worst, name: Hy's law}
    defaults: {dataset: $table.dataset, by: [PARAMCD]}
    outputs:
      - id: $table.id
        title: Shifts to abnormal (Y) at any time on treatment, by $table.name
        method: shift
        baseline: BASELINE
        value: TREATED
        levels: [N, Y]
      - id: $table.id-test
        title: CMH test over baseline status, by $table.name
        method: cmh
        where: not missing(BASELINE)
        variable: TREATED
        strata: [BASELINE]

  - id: liver-concern
    title: Liver values of clinical concern on treatment
    sap: "8.4.1"
    readings: [elevated-alt]
    method: criteria
    dataset: liver_enzymes
    where: $on_treatment
    criteria:
      - {label: ALT over 120, among: not missing(ALT), when: ALT > 120}
      - {label: ALT over 400, among: not missing(ALT), when: ALT > 400}
      - label: ALT over 120 with GGT or ALP over 500
        among: not missing(ALT)
        when: ALT > 120 and (GGT > 500 or ALP > 500)
      - label: ALT above normal with GGT or ALP over 500
        among: not missing(ALT)
        when: ALT > ALT_LIMIT and (GGT > 500 or ALP > 500)
