variables:
  # What ../pimavanserin/records.yaml and period.yaml ask for.
  expected_last_dose:
    - compute:
        EXPECTDT: coalesce(EOSDT, EXTRACTDT)
  windowing:
    # Every record of a subject who was never dosed lies in the baseline window.
    - join: {dataset: dm, columns: [RANDDT]}
    - compute:
        WINDOWDY: if(missing(TRTSDT), min(VISDT - RANDDT, 1), ADY)
    - window:
        day: WINDOWDY
        within: [PARAMCD]
        where: USEFL == "Y" and not missing(AVAL)
        ties: later
        then_by: [-VISITNUM]
        windows:
          - {visit: Baseline, number: 0, to: 1, target: 1}
          - {visit: Week 1, number: 1, from: 2, to: 11, target: 8}
          - {visit: Week 2, number: 2, from: 12, to: 21, target: 15}
          - {visit: Week 4, number: 4, from: 22, to: 35, target: 29}
          - {visit: Week 6, number: 6, from: 36, to: 49, target: 43}
          - {visit: Week 8, number: 8, from: 50, to: 63, target: 57}
          - {visit: Follow-up, number: 12, from: 64, target: 85}
  scheduled:
    lb: AVISITN in (0, 4, 8)
    pe: AVISITN in (0, 4, 8)
    eg: AVISITN in (0, 2, 8)
    vs: AVISITN <= 8
    qs: AVISITN in (0, 8) or AVISITN < 8 and not starts_with(PARAMCD, "EQ") and (PARAMCD != "SDI" or AVISITN == 4)
  laboratory_values_of_a_visit: AVISITN in (4, 8)
  height: SCREENHT
  ecg_reading: WORST
  # Local results and vital signs taken by others are listed, and never summarised.
  laboratory_rules:
    - compute:
        USEFL: SOURCE == "Central"
        A1LO: if(USEFL == "Y", A1LO, LOCALLO)
        A1HI: if(USEFL == "Y", A1HI, LOCALHI)
  vital_sign_rules:
    - compute: {USEFL: SOURCE == "Site"}
  # For those who go on to the extension, its first dose (OLSTDT) ends this study's events.
  event_rules:
    - join: {dataset: dm, columns: [OLSTDT]}
  emergence:
    days_after: 30
    also: TRTSDT <= ASTDT < OLSTDT
    unless: AEPREDOS == "Y" or ASTDT >= OLSTDT
  withdrawn: AEACN == "DRUG WITHDRAWN" or AEENDSTUDY == "Y"

  npi: [NPIA, NPIB, NPIC, NPID, NPIE, NPIF, NPIG, NPIH, NPII, NPIJ, NPIK, NPIL]
  npi_baselines: [NPIABL, NPIBBL, NPICBL, NPIDBL, NPIEBL, NPIFBL, NPIGBL, NPIHBL, NPIIBL, NPIJBL, NPIKBL, NPILBL]
  scales: [$npi, CGIS, CGII, EQ1..EQ5, EQVAS, SDI, ESRS, ESRSCGI1..ESRSCGI4, MMSE]
  baseline_columns: [$npi_baselines, HEIGHTBL, WEIGHTBL, BMIBL, MMSEBL, CGISBL, EQVASBL, SDIBL, ESRSBL]

datasets:
  scores:
    from: qs
    sap: ["5.2.1", "5.2.2", "5.2.3", "5.2.4", "5.2.5", "5.2.8", "5.2.9"]
    steps:
      - for_each: {domain: $npi}
        compute:
          $domain: ${domain}_FREQ * ${domain}_SEV
      - score: {items: [SDIF1..SDIF7], into: SDIFREQ, range: [0, 4], statistic: mean, max_missing: 1}
      - score: {items: [SDIS1..SDIS7], into: SDISEV, range: [0, 3], statistic: mean, max_missing: 1}
      - score: {items: [ESRS01..ESRS24], into: ESRS, range: [0, 5], max_missing: 4, impute: mean, decimals: 0}
      - $esrs_subscales
      - score: {items: [MMSE01..MMSE30], into: MMSE, range: [0, 1], max_missing: 6, impute: mean, decimals: 0}
      - compute:
          SDI: SDIFREQ * SDISEV
          EQSTATE: text(10000 * EQ1 + 1000 * EQ2 + 100 * EQ3 + 10 * EQ4 + EQ5)

  adeq:
    from: adqs_all
    sap: "12.3"
    steps:
      - filter: starts_with(PARAMCD, "EQ") and ANL01FL == "Y"
      - locf: {within: [PARAMCD], visits: [{visit: Week 8, number: 8}], carry_baseline: true}
      - filter: AVISITN in (0, 8)
      - compute:
          CHG: case(AVISITN == 8, AVAL - BASE)

  pareto:
    from: adeq
    sap: "13.4.4.2"
    readings: [pareto-missing]
    steps:
      - aggregate:
          where: PARAMCD != "EQVAS" and AVISITN == 8
          columns: {KNOWN: n(CHG), BETTER: any(CHG < 0), WORSE: any(CHG > 0), DTYPE: max(DTYPE)}
      - filter: KNOWN == 5
      - compute:
          PCHC: case(BETTER == "Y" and WORSE == "Y", "Mixed", BETTER == "Y", "Improved", WORSE == "Y", "Worsened", "No change")

  adgcas:
    from: gcas
    sap: "5.2.7"
    steps:
      - $study_days
      - compute: {PARAMCD: RECALL, AVAL: CLINICIAN, USEFL: '"Y"'}
      - $windowing

  adsl:
    from: dosing
    sap: ["4", "8.1", "8.2", "11.1", "11.2"]
    steps:
      - filter: not missing(RANDDT)
      - join: {dataset: baselines_all, columns: $baseline_columns}
      - join: {dataset: tablets, columns: [TAKEN]}
      - compute: {TRTP: ARM, TRTA: ACTARM, SAFFL: not missing(TRTSDT)}
      - analysis_set:
          into: FASFL
          where: SAFFL == "Y" and not missing(CGISBL)
          requires:
            - dataset: adqs_all
              where: PARAMCD in ("CGIS", "CGII") and POSTFL == "Y"
      - analysis_set:
          into: ANTIDEM
          requires:
            - dataset: adcm
              where: CMATC3 == "Anti-dementia drugs" and CONFL == "Y" and not ASTDT > TRTSDT
      - compute:
          EXCLUDED: >-
            case(SAFFL == "N", "Not dosed", missing(CGISBL), "No baseline CGI-S",
                 FASFL == "N", "No CGI after baseline")
          PSYCHOSIS: NPIABL >= 2 or NPIBBL >= 2
          DISYEARS: (CONSENTDT - DIAGDT) / 365.25
          NPSMONTHS: (CONSENTDT - NPSDT) / 365.25 * 12
          DURATION: TRTEDT - TRTSDT + 1
          COMPLIANCE: 100 * TAKEN / (2 * DURATION)
      - categorize:
          variable: AGE
          into: AGEGR
          categories: {Under 65: "< 65", 65 to 74: "[65, 75)", 75 to 84: "[75, 85)", 85 or more: ">= 85"}
      - categorize: {variable: BMIBL, into: BMIGR, categories: {Under 25: "< 25", 25 to 30: "[25, 30]", Over 30: "> 30"}}
      - categorize:
          variable: MMSEBL
          into: MMSEGR
          categories: {Up to 10: "<= 10", 11 to 17: "[11, 17]", 18 to 24: "[18, 24]", 25 to 30: "[25, 30]"}
      - categorize:
          variable: DURATION
          into: DURGR
          categories: {Under 1 week: "[1, 6]", 1 to <2 weeks: "[7, 13]", 2 to <4 weeks: "[14, 27]",
                       4 to <6 weeks: "[28, 41]", 6 to <8 weeks: "[42, 55]", 8 weeks or more: ">= 56"}
      - categorize: {variable: COMPLIANCE, into: COMPGR, categories: {Under 80%: "< 80", 80 to 120%: "[80, 120]", Over 120%: "> 120"}}

  tablets:
    from: ex
    sap: "11.2"
    readings: [kit-not-returned, compliance]
    steps:
      - aggregate:
          columns:
            TAKEN: sum(DISPENSED - coalesce(RETURNED, 0))

  screening:
    from: dm
    sap: "6"
    steps:
      - filter: UKRFL == "N"
      - compute: {DATA: '"Without affected Ukraine data"'}
      - append: {dataset: dm}
      - compute:
          DATA: coalesce(DATA, "All data")
      - aggregate: {by: [DATA], columns: $screening_counts}
