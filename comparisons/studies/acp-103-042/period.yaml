# Subjects, analysis sets and datasets of one `period`: a stage, or all ten weeks.
include: [../pimavanserin/period.yaml]

populations:
  ras_$period.id: {dataset: adsl_$period.id}
  sas_$period.id: {dataset: adsl_$period.id, where: SAFFL == "Y", treatment: {variable: TRTA}}
  fas_$period.id: {dataset: adsl_$period.id, where: FASFL == "Y"}
  pas_$period.id: {dataset: adsl_$period.id, where: PPSFL == "Y"}
  pk_$period.id: {dataset: adsl_$period.id, where: PKFL == "Y", treatment: {variable: TRTA}}

datasets:
  adsl_$period.id:
    from: adsl
    sap: ["4", "10.1", "10.2"]
    readings: $period.readings
    steps:
      - filter: $period.randomised
      - join: {dataset: baselines_$period.id, columns: [WEIGHTBL, BMIBL, HAMDBL, SDSBL, CGISBL]}
      - join: {dataset: tablets_$period.id, columns: [TAKEN]}
      - compute:
          TRTP: $period.planned
          TRTA: $period.actual
          SAFFL: not missing($period.first_dose)
          LEFTFL: $period.left_early
          REASON: case(LEFTFL == "Y", DCREASON)
          HAMDGR: case(HAMDBL < 24, "Under 24", HAMDBL >= 24, "24 or more")
          DURATION: $period.last_dose - $period.first_dose + 1
          COMPLIANCE: 100 * TAKEN / (2 * DURATION)
      - analysis_set:
          into: FASFL
          where: SAFFL == "Y" and not missing(HAMDBL)
          requires: [{dataset: adqs_$period.id, where: PARAMCD == "HAMD" and POSTFL == "Y"}]
      - analysis_set:
          into: PPSFL
          where: FASFL == "Y"
          excludes: [{dataset: staged_deviations, where: AFFECTS == "Y" and $period.deviations}]
      - analysis_set:
          into: PKFL
          where: SAFFL == "Y"
          requires: [{dataset: pc_records, where: PARAMCD == "Pimavanserin" and AVAL > 0}]
      - compute:
          EXCLUDED: >-
            case(SAFFL == "N", "Not dosed", missing(HAMDBL), "No baseline HAMD-17",
                 FASFL == "N", "No HAMD-17 after baseline", PPSFL == "N", "Deviation that affects efficacy")
      - categorize: {variable: DURATION, into: DURGR, categories: $period.durations}
      - categorize:
          variable: COMPLIANCE
          into: COMPGR
          categories: {Under 40%: "< 40", 40 to <60%: "[40, 60)", 60 to <80%: "[60, 80)",
                       80 to 120%: "[80, 120]", Over 120%: "> 120"}

  tablets_$period.id:
    from: ex
    sap: "10.2"
    readings: [kit-not-returned]
    steps:
      - join: {dataset: dosing, columns: [STAGE2DT]}
      - aggregate:
          where: $period.kits
          columns:
            TAKEN: sum(DISPENSED - coalesce(RETURNED, 0))

  adpc_$period.id:
    from: pc_records
    sap: "15"
    steps:
      - filter: PARAMCD in ("Pimavanserin", "AC-279")
      - $period.steps

  week5_$period.id:
    from: adqs_$period.id
    sap: "13.3"
    steps:
      - filter: PARAMCD in ("PCS", "MCS", "DAI", "SFI") and ANL01FL == "Y"
      - locf: {within: [PARAMCD], visits: [{visit: Week 5, number: 5}], carry_baseline: true}
      - filter: AVISITN == 5
      - compute: {CHG: AVAL - BASE}
