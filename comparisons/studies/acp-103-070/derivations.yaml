# Visits of the earlier study are named "DB ...". Its last usually serves as this study's baseline.
variables:
  # What ../pimavanserin/records.yaml and period.yaml ask for.
  expected_last_dose:
    - join: {dataset: kits, where: LASTFL == "Y", columns: [DISPDT, RETDT, DAYS]}
    - compute:
        EXPECTDT: if(STATUS == "ONGOING", EXTRACTDT, min(RETDT, DISPDT + DAYS, EOSDT))
  windowing:
    # On one day, a category goes by severity: the lowest at baseline and the highest after it.
    # Otherwise a scheduled visit goes before an unscheduled one, and then the later visit.
    - compute:
        SEVERITY: if(ADY <= 1, GRADE, -GRADE)
        UNSCHEDULED: starts_with(VISIT, "Unscheduled")
    - window:
        within: [PARAMCD]
        where: not missing(AVAL)
        ties: later
        then_by: [SEVERITY, UNSCHEDULED, -VISITNUM]
        windows:
          - {visit: OL Baseline, number: 0, to: 1, target: 1}
          - {visit: OL Week 2, number: 2, from: 2, to: 28, target: 15}
          - {visit: OL Week 6, number: 6, from: 29, to: 63, target: 43}
          - {visit: OL Week 12, number: 12, from: 64, to: 112, target: 85}
          - {visit: OL Week 20, number: 20, from: 113, to: 168, target: 141}
          - {visit: OL Week 28, number: 28, from: 169, to: 224, target: 197}
          - {visit: OL Week 36, number: 36, from: 225, to: 280, target: 253}
          - {visit: OL Week 44, number: 44, from: 281, to: 336, target: 309}
          - {visit: OL Week 52, number: 52, from: 337, target: 365}
  scheduled:
    lb: AVISITN >= 0
    pe: AVISITN in (0, 12, 28, 44, 52)
    eg: AVISITN >= 0
    vs: AVISITN >= 0
    qs: >-
      case(starts_with(PARAMCD, "RBS") or starts_with(PARAMCD, "VABS"), count(AVISITN not in (2, 6, 20)),
           starts_with(PARAMCD, "CGSQ"), count(AVISITN not in (2, 12)), 1) == 1
  laboratory_values_of_a_visit: ANL02FL == "Y"
  height: HEIGHT
  vital_sign_rules: []
  ecg_reading: if(ADY <= 1, MILDEST, WORST)
  event_rules: []
  emergence: {days_after: 30, unless: AEPREDOS == "Y"}
  withdrawn: AEACN == "DRUG WITHDRAWN"
  # A local result is moved onto the central range: by both limits, or by the one that it has.
  laboratory_rules:
    - compute:
        AVAL: >-
          case(SOURCE == "Central" or not missing(GRADE), AVAL,
               coalesce(A1LO + (AVAL - LOCALLO) * (A1HI - A1LO) / (LOCALHI - LOCALLO),
                        AVAL * A1HI / LOCALHI, AVAL * A1LO / LOCALLO))

  open_label:
    id: open
    steps:
      - filter: ANL01FL == "Y" or not starts_with(VISIT, "DB ")
  # The earlier study keeps its nominal visits, numbered by week, and this one's follow from 100.
  both_studies:
    id: both
    steps:
      - compute: {EARLIER: 'starts_with(VISIT, "DB ")'}
      - pick:
          within: [PARAMCD]
          where: EARLIER == "Y" and ANL01FL == "Y"
          order: [ADY]
          take: last
          copy: {EARLIER: '"N"'}
      - compute:
          AVISIT: if(EARLIER == "Y", VISIT, AVISIT)
          AVISITN: case(EARLIER == "N", 100 + AVISITN, VISIT == "DB Baseline", 0, number(replace(VISIT, "DB Week", "")))
          ANL01FL: if(EARLIER == "Y", "Y", ANL01FL)
          ANL02FL: if(EARLIER == "Y", "Y", ANL02FL)

  abc:
    - {code: ABCI, items: [ABC02, ABC04, ABC08, ABC10, ABC14, ABC19, ABC25, ABC29, ABC34, ABC36, ABC41, ABC47, ABC50, ABC52, ABC57]}
    - {code: ABCL, items: [ABC03, ABC05, ABC12, ABC16, ABC20, ABC23, ABC26, ABC30, ABC32, ABC37, ABC40, ABC42, ABC43, ABC53, ABC55, ABC58]}
    - {code: ABCS, items: [ABC06, ABC11, ABC17, ABC27, ABC35, ABC45, ABC49]}
    - {code: ABCH, items: [ABC01, ABC07, ABC13, ABC15, ABC18, ABC21, ABC24, ABC28, ABC31, ABC38, ABC39, ABC44, ABC48, ABC51, ABC54, ABC56]}
    - {code: ABCSP, items: [ABC09, ABC22, ABC33, ABC46]}
  rbs:
    - {code: RBSSTER, items: [RBS01..RBS06]}
    - {code: RBSSELF, items: [RBS07..RBS14]}
    - {code: RBSCOMP, items: [RBS15..RBS22]}
    - {code: RBSRIT, items: [RBS23..RBS28]}
    - {code: RBSSAME, items: [RBS29..RBS39]}
    - {code: RBSREST, items: [RBS40..RBS43]}
  scales: [ABCI, ABCL, ABCS, ABCH, ABCSP, CGIS, CGII, RBS, VABS, CGSQ, ESRS, ESRSCGI1..ESRSCGI4]
  baseline_scores: [ABCIBL, ABCLBL, ABCSBL, ABCHBL, ABCSPBL, CGISBL, RBSBL, VABSBL, CGSQBL, ESRSBL]
  baseline_columns: [$baseline_scores, HEIGHTBL, WEIGHTBL, BMIBL]

datasets:
  scores:
    from: qs
    sap: ["5.2.1", "5.2.2", "5.2.3", "5.2.4", "5.2.5", "5.2.6", "5.2.9"]
    readings: [missing-item]
    steps:
      - for_each: {subscale: [$abc, $rbs]}
        score: {items: $subscale.items, into: $subscale.code, range: [0, 3]}
      - score: {items: [VABS001..VABS112], into: VABS, range: [0, 2]}
      - score: {items: [CGSQ01..CGSQ11], into: CGSQOBJ, range: [1, 5], statistic: mean}
      - score: {items: [CGSQ12, CGSQ16..CGSQ18, CGSQ20, CGSQ21], into: CGSQINT, range: [1, 5], statistic: mean}
      - score: {items: [CGSQ13..CGSQ15, CGSQ19], into: CGSQEXT, range: [1, 5], reverse: [CGSQ14], statistic: mean}
      - score: {items: [ESRS01..ESRS24], into: ESRS, range: [0, 5]}
      - $esrs_subscales
      - compute:
          RBS: RBSSTER + RBSSELF + RBSCOMP + RBSRIT + RBSSAME + RBSREST
          CGSQ: CGSQOBJ + CGSQINT + CGSQEXT

  # One row a subject and visit, with both parts of the composite endpoint.
  responders:
    from: adqs_both
    sap: "12.1"
    readings: [composite-response]
    steps:
      - aggregate:
          where: PARAMCD in ("ABCI", "CGII") and ANL02FL == "Y" and AVISITN >= 100
          by: [USUBJID, AVISITN, AVISIT]
          columns:
            ABCIPCT: max(case(PARAMCD == "ABCI", PCHG))
            CGII: max(case(PARAMCD == "CGII", AVAL))

  adtanner:
    from: tanner
    sap: "5.2.8"
    steps:
      - pivot_longer: {columns: [BREAST, GENITALS, PUBICHAIR]}
      - $study_days
      - compute: {GRADE: AVAL}
      - $windowing

  kits:
    from: ex
    sap: ["10.1.1", "10.2"]
    steps:
      - compute:
          TAKEN: DISPENSED - coalesce(RETURNED, 0)
          USEDDOSE: case(TAKEN > 0, DOSE)
      - pick: {order: [DISPDT, KIT], take: last, flag: LASTFL}
      - pick: {where: TAKEN > 0, order: [DISPDT, KIT], take: last, flag: LASTUSEDFL}

  doses:
    from: kits
    sap: "10.1.1"
    steps:
      - aggregate:
          columns:
            TAKEN: sum(TAKEN)
            CUMDOSE: sum(TAKEN * DOSE)
            LOWDOSE: min(USEDDOSE)
            HIGHDOSE: max(USEDDOSE)
            LASTDOSE: max(case(LASTUSEDFL == "Y", DOSE))

  adsl:
    from: dosing
    sap: ["4", "8.1", "8.2", "10.1.1", "10.1.2", "10.2"]
    steps:
      - filter: not missing(CONSENTDT) and ROLLFAIL == "N"
      - join: {dataset: baselines_open, columns: $baseline_columns}
      - join: {dataset: baselines_both, columns: {ABCIDB: ABCIBL, ABCLDB: ABCLBL}}
      - join: {dataset: doses, columns: [TAKEN, CUMDOSE, LOWDOSE, HIGHDOSE, LASTDOSE]}
      - compute:
          COHORT: ARM
          SAFFL: not missing(TRTSDT)
          EXCLUDED: case(SAFFL == "N", "Not dosed")
          AGEGR: if(AGE <= 12, "5 to 12", "13 or more")
          RACEGR: case(RACE == "WHITE", "White", RACE != "WHITE", "Not white")
          IQGR: case(IQ < 70, "Under 70", IQ >= 70, "70 or more")
          ABCIGR: case(ABCIDB < 25, "Under 25", ABCIDB >= 25, "25 or more")
          ABCLGR: case(ABCLDB < 20, "Under 20", ABCLDB >= 20, "20 or more")
          DURATION: TRTEDT - TRTSDT + 1
          BOTHDUR: DURATION + if(COHORT == "Placebo", 0, DBENDDT - DBSTDT + 1)
          AVGDOSE: CUMDOSE / DURATION
          CHANGEDFL: case(missing(LOWDOSE), null, LOWDOSE == HIGHDOSE, "N", "Y")
          COMPLIANCE: 100 * TAKEN / DURATION
      - categorize:
          variable: BOTHDUR
          into: BOTHDURGR
          categories: {Under 2 weeks: "[1, 13]", 2 to <6 weeks: "[14, 41]", 6 to <12 weeks: "[42, 83]",
                       12 to <20 weeks: "[84, 139]", 20 to <28 weeks: "[140, 195]", 28 to <36 weeks: "[196, 251]",
                       36 to <44 weeks: "[252, 307]", 44 to <52 weeks: "[308, 363]", 52 to <60 weeks: "[364, 419]",
                       60 to <68 weeks: "[420, 475]", 68 to <78 weeks: "[476, 545]", 78 weeks or more: ">= 546"}
      - categorize:
          variable: DURATION
          into: DURGR
          categories: {Under 2 weeks: "[1, 13]", 2 to <6 weeks: "[14, 41]", 6 to <12 weeks: "[42, 83]",
                       12 to <20 weeks: "[84, 139]", 20 to <28 weeks: "[140, 195]", 28 to <36 weeks: "[196, 251]",
                       36 to <44 weeks: "[252, 307]", 44 to <52 weeks: "[308, 363]", 52 weeks or more: ">= 364"}
      - categorize: {variable: COMPLIANCE, into: COMPGR, categories: {Under 80%: "< 80", 80 to 120%: "[80, 120]", Over 120%: "> 120"}}

  # The bedside Schwartz equation takes creatinine in mg/dL, which is 88.4 umol/L.
  kidney_function:
    from: adlb_open
    sap: "21.1"
    readings: [egfr]
    steps:
      - filter: PARAMCD == "CREAT" and ABLFL == "Y"
      - join: {dataset: baselines_open, columns: [HEIGHTBL]}
      - compute:
          EGFR: 0.413 * HEIGHTBL / (AVAL / 88.4)
          LOWFL: EGFR < 30

  enrolment:
    from: adsl
    sap: "6"
    steps:
      - compute: {AREA: REGION}
      - append: {dataset: adsl}
      - compute:
          AREA: coalesce(AREA, "All regions")
      - aggregate: {by: [AREA], columns: {SITES: n_distinct(SITEID), ENROLLED: n()}}
