# Derives again, from items and dates, what the analysis data store. Each `stored-` output counts
# the subjects and records on which the SAP's rule and the stored value are the same.
readings:
  day-one: >-
    The day of the first dose is day 1, as the table of windows in SAP 8.2 and the stored data have it.
    The formula in 8.2 would make it day 0.
  baseline-carried: >-
    SAP 8.1 does not say whether baseline is carried forward. The stored ADAS-Cog data carry it.
    derived-adas-locf-on-treatment does not.
  worsening: >-
    SAP 11.2 counts an event that began before the first dose and worsened after it. The data have one
    record for each visit at which an event changed, so a record counts if it was collected after the first
    dose and is more severe than the event was before. The stored flag, and so Table 14-5.01, omit this rule.

variables:
  adas_windows:
    - {visit: Baseline, number: 0, to: 1, target: 1}
    - {visit: Week 8, number: 8, from: 2, to: 84, target: 56}
    - {visit: Week 16, number: 16, from: 85, to: 140, target: 112}
    - {visit: Week 24, number: 24, from: 141, target: 168}
  npix_windows:
    - {visit: Baseline, number: 0, to: 1, target: 1}
    - {visit: Week 2, number: 2, from: 2, to: 21, target: 14}
    - {visit: Week 4, number: 4, from: 22, to: 35, target: 28}
    - {visit: Week 6, number: 6, from: 36, to: 49, target: 42}
    - {visit: Week 8, number: 8, from: 50, to: 63, target: 56}
    - {visit: Week 10, number: 10, from: 64, to: 77, target: 70}
    - {visit: Week 12, number: 12, from: 78, to: 91, target: 84}
    - {visit: Week 14, number: 14, from: 92, to: 105, target: 98}
    - {visit: Week 16, number: 16, from: 106, to: 119, target: 112}
    - {visit: Week 18, number: 18, from: 120, to: 133, target: 126}
    - {visit: Week 20, number: 20, from: 134, to: 147, target: 140}
    - {visit: Week 22, number: 22, from: 148, to: 161, target: 154}
    - {visit: Week 24, number: 24, from: 162, to: 175, target: 168}
    - {visit: Week 26, number: 26, from: 176, target: 182}
  adas_items: [ACITM01, ACITM02, ACITM04..ACITM08, ACITM11..ACITM14]
  npix_items: [NPITM01S, NPITM02S, NPITM03S, NPITM04S, NPITM05S, NPITM07S, NPITM08S, NPITM09S, NPITM10S]
  visit_keys: [USUBJID, VISITNUM, ADT, TRTSDT]
  later_visits: [{visit: Week 8, number: 8}, {visit: Week 16, number: 16}, {visit: Week 24, number: 24}]
  stored: {STORED: AVAL, STORED_VISIT: AVISIT, STORED_FLAG: ANL01FL, STORED_DAY: ADY}

datasets:
  adas_totals:
    from: adas
    readings: [day-one]
    steps:
      - pivot_wider: {by: $visit_keys, names: $adas_items}
      - score:
          into: AVAL
          items: $adas_items
          range: [0, 5]
          ranges:
            - {items: [ACITM01], range: [0, 10]}
            - {items: [ACITM07], range: [0, 8]}
            - {items: [ACITM08], range: [0, 12]}
          max_missing: 3
          impute: maximum
      - study_day: {date: ADT, reference: TRTSDT}
      - window: {windows: $adas_windows, ties: earlier, where: not missing(AVAL)}
      - join:
          dataset: adas
          where: PARAMCD == "ACTOT" and missing(DTYPE)
          by: [USUBJID, VISITNUM]
          columns: $stored

  npix_totals:
    from: npix
    readings: [day-one]
    steps:
      - pivot_wider: {by: $visit_keys, names: $npix_items}
      - score: {into: AVAL, items: $npix_items, range: [0, 12], max_missing: 2, impute: maximum}
      - study_day: {date: ADT, reference: TRTSDT}
      - window: {windows: $npix_windows, ties: earlier, then_by: [VISITNUM], where: not missing(AVAL)}
      - join: {dataset: npix, where: PARAMCD == "NPTOT", by: [USUBJID, VISITNUM], columns: $stored}

  cibic_scores:
    from: cibic
    readings: [day-one]
    steps:
      - filter: missing(DTYPE)
      - rename: {STORED_VISIT: AVISIT, STORED_FLAG: ANL01FL, STORED_DAY: ADY}
      - compute: {STORED: AVAL}
      - study_day: {date: ADT, reference: TRTSDT}
      - window: {windows: $adas_windows, ties: earlier, where: not missing(AVAL)}

  adas_locf:
    from: adas_totals
    readings: [baseline-carried]
    steps:
      - filter: ANL01FL == "Y"
      - locf: {visits: $later_visits, carry_baseline: true}
      - baseline: {where: AVISITN == 0, order: [ADY]}
      - join:
          dataset: adas
          where: PARAMCD == "ACTOT" and ANL01FL == "Y"
          by: [USUBJID, AVISITN]
          columns: {STORED: AVAL, STORED_CHG: CHG, STORED_TYPE: DTYPE}

  adas_locf_on_treatment:
    from: adas_totals
    readings: [baseline-carried]
    steps:
      - filter: ANL01FL == "Y"
      - locf: {visits: $later_visits, carry_baseline: false}

  cibic_locf:
    from: cibic_scores
    steps:
      - filter: ANL01FL == "Y"
      - locf: {visits: $later_visits, carry_baseline: false}
      - join:
          dataset: cibic
          where: ANL01FL == "Y"
          by: [USUBJID, AVISITN]
          columns: {STORED: AVAL, STORED_TYPE: DTYPE}

  doses:
    from: ex
    steps:
      - join: {dataset: adsl, columns: [TRTEDT]}
      - aggregate: {columns: {TOTAL: 'sum(EXDOSE * (coalesce(EXENDTC, TRTEDT) - EXSTDTC + 1))'}}

  subjects:
    from: adsl
    steps:
      - pool_sites: {site: SITEID, into: SITE, minimum: 3, per_arm: TRT01P, label: 900}
      - analysis_set:
          into: EFFICACY
          where: not missing(TRTSDT)
          requires:
            - {dataset: adas_totals, where: ADY > 1 and not missing(AVAL)}
            - {dataset: cibic_scores, where: ADY > 1 and not missing(AVAL)}
      - join: {dataset: doses, columns: {DOSE: TOTAL}}
      - compute:
          DAILY: round(DOSE / (TRTEDT - TRTSDT + 1), 1)
          BMI: round(WEIGHTBL / (HEIGHTBL / 100) ^ 2, 1)
          MONTHS: round((VISIT1DT - DISONSDT + 1) / (365.25 / 12), 1)
      - categorize:
          variable: AGE
          into: AGE_GROUP
          categories: {"<65": "< 65", 65-80: "[65, 80]", ">80": "> 80"}
      - categorize:
          variable: BMI
          into: BMI_GROUP
          categories: {"<25": "< 25", 25-<30: "[25, 30)", ">=30": ">= 30"}

  events:
    from: ae
    readings: [worsening]
    steps:
      - join: {dataset: adsl, columns: [TRTSDT]}
      - impute_date: {text: AESTDTC, into: ASTDT, bound: first, anchor: TRTSDT, flag: ASTDTF}
      - compute: {GRADE: 'case(AESEV == "MILD", 1, AESEV == "MODERATE", 2, AESEV == "SEVERE", 3)'}
      - aggregate:
          by: [USUBJID, AESPID]
          where: AEDTC <= TRTSDT
          columns: {GRADE_BEFORE: max(GRADE)}
          attach: true
      - treatment_emergent: {also: AEDTC > TRTSDT and GRADE > GRADE_BEFORE}
      - join:
          dataset: adae
          by: [USUBJID, AESEQ]
          columns: {STORED_FLAG: TRTEMFL, STORED_DATE: ASTDT, CQ01NAM: CQ01NAM}

  first_skin_events:
    from: events
    steps:
      - aggregate: {where: TRTEMFL == "Y" and not missing(CQ01NAM), columns: {FIRST: min(ASTDT)}}

  times_to_event:
    from: adtte
    steps:
      - join: {dataset: first_skin_events, columns: [FIRST]}
      - join: {dataset: adsl, columns: [RFENDT]}
      - compute: {DAYS: 'coalesce(FIRST, RFENDT) - TRTSDT + 1'}

  liver_stored:
    from: adlbhy
    steps:
      - filter: PARAMCD == "HYLAW" and not missing(AVAL)
      - join: {dataset: liver, by: [USUBJID, AVISITN], columns: [HYLAWFL]}

defaults: {treatment: none}

outputs:
  - for_each:
      scale:
        - {name: adas, title: ADAS-Cog (11), dataset: adas_totals, sap: ["8.2", "14.1", "14.2"]}
        - {name: npix, title: NPI-X, dataset: npix_totals, sap: ["8.2", "14.1", "14.2"]}
        - {name: cibic, title: CIBIC+, dataset: cibic_scores, sap: ["8.2"]}
    defaults: {dataset: $scale.dataset, sap: $scale.sap}
    outputs:
      - id: derived-$scale.name
        title: $scale.title scores and windows
        method: dataset
        keys: [USUBJID, VISITNUM]
        columns: [AVAL, ADY, AVISIT, ANL01FL]
      - id: stored-$scale.name
        title: $scale.title against the stored data
        method: criteria
        criteria:
          - {label: Derived, when: not missing(AVAL)}
          - {label: Stored as observed, when: not missing(STORED)}
          - {label: Same score, when: AVAL == STORED}
          - {label: Same day, when: ADY == STORED_DAY}
          - {label: Same window, when: AVISIT == STORED_VISIT}
          - label: Same choice of record
            when: 'not missing(STORED) and ANL01FL == coalesce(STORED_FLAG, "N")'

  - for_each: {scale: [{name: adas, title: ADAS-Cog (11)}, {name: cibic, title: CIBIC+}]}
    defaults: {dataset: "${scale.name}_locf", sap: "8.1"}
    outputs:
      - id: derived-$scale.name-locf
        title: $scale.title with the last observation carried forward
        method: dataset
        keys: [USUBJID, AVISITN]
        columns: [AVAL, DTYPE]
      - id: stored-$scale.name-locf
        title: $scale.title LOCF against the stored data
        method: criteria
        criteria:
          - {label: Derived, when: not missing(AVAL)}
          - {label: Stored, when: not missing(STORED)}
          - {label: Same score, when: AVAL == STORED}
          - label: Same type
            when: 'not missing(STORED) and coalesce(DTYPE, "-") == coalesce(STORED_TYPE, "-")'

  - id: derived-adas-locf-on-treatment
    title: ADAS-Cog (11) with only observations after baseline carried forward
    sap: "8.1"
    method: dataset
    dataset: adas_locf_on_treatment
    keys: [USUBJID, AVISITN]
    columns: [AVAL, DTYPE]

  - defaults: {dataset: subjects, sap: ["6", "7.1"]}
    outputs:
      - id: derived-subjects
        title: Site groups, the efficacy population, doses and baseline categories
        method: dataset
        keys: [USUBJID]
        columns: [SITE, EFFICACY, DOSE, DAILY, BMI, MONTHS, AGE_GROUP, BMI_GROUP]
      - id: stored-subjects
        title: Subject-level values against the stored data
        method: criteria
        criteria:
          - {label: Derived, when: not missing(USUBJID)}
          - {label: Same site group, when: SITE == text(SITEGR1)}
          - {label: Same efficacy flag, when: EFFICACY == EFFFL}
          - {label: Same cumulative dose, when: DOSE == CUMDOSE}
          - {label: Same daily dose, when: DAILY == AVGDD}
          - {label: Same duration of disease, when: MONTHS == DURDIS}
          - {label: Same age group, when: AGE_GROUP == AGEGR1}
          - {label: Same BMI group, when: BMI_GROUP == BMIBLGR1}

  - defaults: {dataset: events, sap: "11.2"}
    outputs:
      - id: derived-events
        title: Start dates and treatment emergence
        method: dataset
        keys: [USUBJID, AESEQ]
        columns: [ASTDT, ASTDTF, TRTEMFL]
      - id: stored-events
        title: Treatment emergence against the stored data
        method: criteria
        criteria:
          - {label: Derived, when: not missing(TRTEMFL)}
          - {label: Same flag, when: TRTEMFL == STORED_FLAG}
          - {label: Same start date, when: ASTDT == STORED_DATE}
          - {label: No stored start date, when: missing(STORED_DATE)}
      - id: stored-times
        title: Time to the first dermatological event against the stored data
        method: criteria
        dataset: times_to_event
        criteria:
          - {label: Derived, when: not missing(DAYS)}
          - {label: Same time, when: DAYS == AVAL}
          - {label: Same censoring, when: 'count(missing(FIRST)) == CNSR'}

  - defaults: {method: criteria, sap: "8.3"}
    outputs:
      - id: stored-laboratory
        title: Laboratory flags against the stored data
        dataset: laboratory
        criteria:
          - {label: Derived, when: not missing(NORMAL)}
          - {label: Stored flag is the normal range's, when: NORMAL == STORED_ANRIND}
          - {label: Stored flag is the threshold range's, when: THRESHOLD == STORED_ANRIND}
          - {label: On a normal limit, when: AVAL == A1LO or AVAL == A1HI}
          - label: On a normal limit, and normal to the laboratory
            when: (AVAL == A1LO or AVAL == A1HI) and LBNRIND == "NORMAL"
      - id: stored-liver
        title: Hy's law against the stored data
        dataset: liver_stored
        criteria:
          - {label: Stored, when: not missing(AVAL)}
          - {label: Same flag, when: 'count(HYLAWFL == "Y") == AVAL'}

  - id: derived-liver
    title: Hy's law flags at each visit
    sap: "8.3"
    method: dataset
    dataset: liver
    keys: [USUBJID, AVISITN]
    columns: [TRANSFL, BILIFL, HYLAWFL]
