# RAND2DT is the second randomisation, WEEK5DT the Week 5 visit, and TRT2SDT the first dose after it.
variables:
  # What ../pimavanserin/records.yaml and period.yaml ask for.
  expected_last_dose:
    - compute:
        EXPECTDT: EOSDT
        STAGE2DT: coalesce(RAND2DT, WEEK5DT)
  windowing:
    - join: {dataset: dosing, columns: [RANDDT, RAND2DT, STAGE2DT]}
    # The day of the second randomisation is Week 5, wherever it falls, and nothing later can be.
    # Every record of a subject who was never dosed lies in the baseline window.
    - compute:
        WINDOWDY: case(VISDT == RAND2DT, 36, missing(TRTSDT), min(VISDT - RANDDT, 1), ADY)
        RANDDAY: VISDT == RAND2DT
    - window:
        day: WINDOWDY
        within: [PARAMCD]
        where: not missing(AVAL) and not (VISDT > RAND2DT and ADY <= 39)
        ties: later
        then_by: [-RANDDAY, -VISITNUM]
        windows:
          - {visit: Baseline, number: 0, to: 1, target: 1}
          - {visit: Week 1, number: 1, from: 2, to: 11, target: 8}
          - {visit: Week 2, number: 2, from: 12, to: 18, target: 15}
          - {visit: Week 3, number: 3, from: 19, to: 25, target: 22}
          - {visit: Week 4, number: 4, from: 26, to: 32, target: 29}
          - {visit: Week 5, number: 5, from: 33, to: 39, target: 36}
          - {visit: Week 6, number: 6, from: 40, to: 46, target: 43}
          - {visit: Week 7, number: 7, from: 47, to: 53, target: 50}
          - {visit: Week 8, number: 8, from: 54, to: 60, target: 57}
          - {visit: Week 9, number: 9, from: 61, to: 67, target: 64}
          - {visit: Week 10, number: 10, from: 68, to: 78, target: 71}
          - {visit: Follow-up, number: 14, from: 79, target: 101}
  scheduled:
    lb: AVISITN in (0, 5, 10)
    pe: AVISITN in (0, 5, 10)
    eg: AVISITN in (0, 1, 5, 6, 10)
    vs: AVISITN <= 10
    qs: >-
      AVISITN in (0, 5, 10)
      or AVISITN in (1, 6) and PARAMCD not in ("PCS", "MCS", "DAI", "SFI")
      or AVISITN in (3, 8) and PARAMCD in ("BIS", "SIS")
      or AVISITN <= 10 and PARAMCD in ("HAMD", "SDS", "CGIS", "CGII", "KSS")
  laboratory_values_of_a_visit: ANL02FL == "Y"
  laboratory_rules: []
  height: SCREENHT
  vital_sign_rules: []
  ecg_reading: WORST
  event_rules: []
  emergence: {days_after: 30, unless: AEPREDOS == "Y"}
  withdrawn: AEACN == "DRUG WITHDRAWN"
  baseline_columns: [HEIGHTBL, MADRSBL, WEIGHTBL, BMIBL, HAMDBL, SDSBL, CGISBL]

  # The three periods, as period.yaml takes them.
  five_week_durations: {Up to 10: "<= 10", 11 to 20: "[11, 20]", 21 to 30: "[21, 30]", Over 30: "> 30"}
  stage_1:
    id: stage1
    steps:
      - filter: AVISITN <= 5 and not VISDT > RAND2DT or VISDT <= STAGE2DT
      # A late Week 5 visit counts in the overall summaries, but stands for no visit of this stage.
      - compute:
          ANL01FL: if(AVISITN > 5, "N", ANL01FL)
          ANL02FL: if(AVISITN > 5, "N", ANL02FL)
    readings: [late-week-5]
    randomised: not missing(RANDDT)
    planned: ARM
    actual: ACTARM
    first_dose: TRTSDT
    last_dose: min(TRTEDT, TRT2SDT - 1)
    left_early: STATUS == "DISCONTINUED" and missing(STAGE2DT)
    kits: not DISPDT >= STAGE2DT
    deviations: STAGE == 1
    durations: $five_week_durations
  stage_2:
    id: stage2
    steps:
      - filter: not missing(RAND2DT) and (VISDT > RAND2DT or AVISITN == 5 and ANL01FL == "Y")
      - compute:
          AVISITN: if(VISDT > RAND2DT, max(AVISITN - 5, 1), 0)
          AVISIT: case(AVISITN == 0, "Baseline", AVISITN <= 5, concat("Week ", AVISITN), AVISIT)
    readings: [non-response, stage-2-baseline]
    randomised: NONRESPFL == "Y" and not missing(RAND2DT)
    planned: ARM2
    actual: ACTARM2
    first_dose: TRT2SDT
    last_dose: TRTEDT
    left_early: STATUS == "DISCONTINUED"
    kits: DISPDT >= STAGE2DT
    deviations: STAGE == 2
    durations: $five_week_durations
  ten_weeks:
    id: 10weeks
    steps: []
    readings: []
    randomised: not ARM2 == "Pimavanserin"
    planned: ARM
    actual: ACTARM
    first_dose: TRTSDT
    last_dose: TRTEDT
    left_early: STATUS == "DISCONTINUED"
    kits: not missing(DISPDT)
    deviations: not missing(STAGE)
    durations: {Up to 20: "<= 20", 21 to 40: "[21, 40]", 41 to 60: "[41, 60]", Over 60: "> 60"}

datasets:
  adsl:
    from: dosing
    sap: ["3.3.2", "8"]
    steps:
      - filter: not missing(RANDDT)
      - join: {dataset: baselines_stage1, columns: [HEIGHTBL, MADRSBL]}
      - join:
          dataset: adqs_stage1
          where: PARAMCD == "HAMD" and AVISITN == 5 and ANL01FL == "Y"
          columns: {HAMD5: AVAL, HAMD5PCT: PCHG}
      - compute:
          NONRESPFL: ARM == "Placebo" and HAMD5 > 14 and HAMD5PCT > -50
          AGEGR: if(AGE <= 40, "18 to 40", "Over 40")
          RACEGR: case(RACE == "WHITE", "White", RACE != "WHITE", "Not white")
          EPISODEMO: (CONSENTDT - EPISODEDT) / 365.25 * 12
          PIMSDT: case(ACTARM == "Pimavanserin", TRTSDT, ACTARM2 == "Pimavanserin", TRT2SDT)
          LASTTRT: if(missing(PIMSDT), "Placebo", "Pimavanserin")

  staged_events:
    from: adae
    sap: "14.1"
    steps:
      - join: {dataset: dosing, columns: [STAGE2DT]}
      - compute:
          STAGE: if(ASTDT >= STAGE2DT, 2, 1)

  staged_deviations:
    from: dv
    sap: "7"
    steps:
      - join: {dataset: dosing, columns: [SITEID, STAGE2DT]}
      - compute:
          STAGE: if(DVDT >= STAGE2DT, 2, 1)

  staged_medications:
    from: adcm
    sap: "11"
    steps:
      - join: {dataset: adsl, columns: [STAGE2DT, PIMSDT]}
      - compute:
          STAGE1FL: CONFL == "Y" and not ASTDT > STAGE2DT
          STAGE2FL: CONFL == "Y" and not missing(STAGE2DT) and not AENDT < STAGE2DT
          PLACEBOFL: CONFL == "Y" and not ASTDT >= PIMSDT
          PIMFL: CONFL == "Y" and not missing(PIMSDT) and not AENDT < PIMSDT

  pc_records:
    from: pc
    sap: "15"
    steps:
      - $study_days
      - compute:
          PARAMCD: ANALYTE
          AVAL: if(PCSTRESC == "BLQ", 0, number(PCSTRESC))
      - $windowing
      - compute:
          ANL02FL: ANL01FL == "Y" and AVISITN in (0, 1, 3, 5, 6, 8, 10)

  screening:
    from: dm
    sap: "6"
    steps:
      - compute: {SITE: SITEID}
      - append: {dataset: dm}
      - compute:
          SITE: coalesce(text(SITE), "All sites")
      - aggregate: {by: [SITE], attach: true, columns: {STAGE2: n(RAND2DT)}}
      - aggregate: {by: [SITE, STAGE2], columns: $screening_counts}
