# The collected data, up to dose dates and analysis visits. The including plan gives:
#   sap                 its section for each topic
#   expected_last_dose  steps that give EXPECTDT, which stands in for an incomplete last dose date
#   windowing           steps that give AVISIT, AVISITN and ANL01FL
#   scheduled           for each kind of record, the visits that its tables show
#   event_rules, laboratory_rules, vital_sign_rules  further steps for those records
#   emergence           the options of `treatment_emergent`
#   height              the height behind the BMI: SCREENHT, or the visit's HEIGHT
#   ecg_reading         a visit's interpretation, from the MILDEST and the WORST of its tracings
#   rests_on            its own readings behind each shared dataset and output
#   scores (a dataset) and scales, the columns of it that are analysed
# Flags: USEFL may be summarised; ANL01FL stands for its window; ANL02FL does so at a scheduled visit.
# GRADE ranks a categorical result by severity and is missing for a continuous one.
include: [criteria.yaml, readings.yaml]

variables:
  visit_keys: [USUBJID, VISDT, VISITNUM, VISIT]
  study_days:
    - join: {dataset: dosing, columns: [TRTSDT, SEX]}
    - study_day: {date: VISDT, reference: TRTSDT}
  window_readings: [day-one, incomplete-assessment, $rests_on.windows]
  exposure_curves: {type: kaplan-meier, title: Time on study drug, x_label: Days, y_label: Proportion still dosed}

datasets:
  dosing:
    from: dm
    sap: $sap.last_dose
    readings: [partial-last-dose, $rests_on.last_dose]
    steps:
      - $expected_last_dose
      - compute:
          EXPECTDT: case(not missing(TRTSDT), EXPECTDT)
      - impute_date: {text: RFXENDTC, into: TRTEDT, bound: last, anchor: EXPECTDT, not_after: EXPECTDT, flag: TRTEDTF}

  adae:
    from: ae
    sap: $sap.event_rules
    readings: [partial-event-start, $rests_on.events]
    steps:
      - join: {dataset: dosing, columns: [TRTSDT, TRTEDT, RFXENDTC]}
      - $event_rules
      - impute_date: {text: AEENDTC, into: AENDT, bound: last, flag: AENDTF}
      - impute_date: {text: AESTDTC, into: ASTDT, bound: first, anchor: TRTSDT, not_after: AENDT, flag: ASTDTF}
      - study_day: {date: ASTDT, reference: TRTSDT, into: ASTDY}
      - study_day: {date: AENDT, reference: TRTSDT, into: AENDY}
      - treatment_emergent: $emergence
      - compute:
          ASEV: coalesce(AESEV, case(ASTDT >= TRTSDT, "SEVERE"))
          AREL: coalesce(AEREL, case(ASTDT >= TRTSDT, "RELATED"))
          # Listings show nothing that rests on an imputed date.
          AESTDY: case(missing(ASTDTF), ASTDY)
          AEENDY: case(missing(AENDTF), AENDY)

  adcm:
    from: cm
    sap: $sap.medication_rules
    readings: [partial-medication-dates]
    steps:
      - join: {dataset: dosing, columns: [TRTSDT, TRTEDT]}
      # The widest period that the dates allow, so that doubt makes a medication concomitant.
      - impute_date: {text: CMSTDTC, into: ASTDT, bound: first}
      - impute_date: {text: CMENDTC, into: AENDT, bound: last}
      - medication_period: {}
      - compute:
          PERIOD: case(PREFL == "Y", "Prior", CONFL == "Y", "Concomitant", "Post-treatment")

  lb_results:
    from: lb
    sap: $sap.laboratory_rules
    readings: [laboratory-text, normal-limit]
    steps:
      - rename: {PARAMCD: LBTESTCD}
      - $study_days
      - join: {dataset: ranges, by: [PARAMCD, SEX], columns: [LBCAT, UNIT, A1LO, A1HI]}
      - compute:
          GRADE: >-
            case(LBCAT != "Dipstick", null, LBSTRESC == "NEGATIVE", 0, LBSTRESC == "TRACE", 0.5,
                 LBSTRESC in ("1+", "SMALL"), 1, LBSTRESC in ("2+", "MODERATE"), 2,
                 LBSTRESC in ("3+", "LARGE"), 3, LBSTRESC == "4+", 4,
                 number(replace(LBSTRESC, " mg/dL", ""), null))
          AVAL: coalesce(GRADE, number(replace(replace(LBSTRESC, "<", ""), ">", ""), null))
          USEFL: '"Y"'
      - $laboratory_rules
      - range_flag: {low: A1LO, high: A1HI, at_limit: normal}

  lb_records:
    from: lb_results
    sap: $sap.windows
    readings: [$window_readings, $rests_on.laboratory]
    steps:
      - filter: not missing(AVAL)
      - $windowing
      - compute:
          ANL02FL: ANL01FL == "Y" and ($scheduled.lb)

  vs_results:
    from: vs
    sap: $sap.vital_signs
    steps:
      - $study_days
      - aggregate: {attach: true, columns: {SCREENHT: max(HEIGHT)}}
      - compute:
          BMI: WEIGHT / ($height / 100) ^ 2
          GRADE: null
          USEFL: '"Y"'
      - $vital_sign_rules

  vs_records:
    from: vs_results
    sap: $sap.windows
    readings: $window_readings
    steps:
      - pivot_longer: {columns: [SYSBP, DIABP, PULSE, RESP, TEMP, HEIGHT, WEIGHT, BMI]}
      - $windowing
      - compute:
          ANL02FL: ANL01FL == "Y" and ($scheduled.vs)

  eg_records:
    from: eg
    sap: [$sap.windows, $sap.ecg]
    readings: [$window_readings, $rests_on.ecg]
    steps:
      - filter: READER == "Central"
      - compute:
          INTP: case(EGINTP == "NORMAL", 0, EGINTP == "ABNORMAL", 1)
      # The tracings of a visit are one assessment: their mean, and one interpretation.
      - aggregate:
          by: $visit_keys
          columns: {HR: mean(HR), PR: mean(PR), RR: mean(RR), QRS: mean(QRS), QT: mean(QT),
                    QTCB: mean(QTCB), QTCF: mean(QTCF), MILDEST: min(INTP), WORST: max(INTP)}
      - $study_days
      - compute: {INTP: $ecg_reading}
      - pivot_longer: {columns: [HR, PR, RR, QRS, QT, QTCB, QTCF, INTP]}
      - compute:
          GRADE: case(PARAMCD == "INTP", AVAL)
          AVALC: case(GRADE == 0, "NORMAL", GRADE == 1, "ABNORMAL")
          USEFL: '"Y"'
      - $windowing
      - compute:
          ANL02FL: ANL01FL == "Y" and ($scheduled.eg)

  pe_records:
    from: pe
    sap: [$sap.windows, $sap.examination]
    readings: $window_readings
    steps:
      - pivot_longer: {columns: [GENERAL, HEART, LUNGS, NEURO], values_to: AVALC}
      - $study_days
      - compute:
          AVAL: case(AVALC == "NOT DONE", 0, AVALC == "NORMAL", 1, AVALC == "ABNORMAL", 2)
          GRADE: AVAL
          USEFL: '"Y"'
      - $windowing
      - compute:
          ANL02FL: ANL01FL == "Y" and ($scheduled.pe)

  qs_records:
    from: scores
    sap: $sap.windows
    readings: $window_readings
    steps:
      - keep: [$visit_keys, $scales]
      - pivot_longer: {columns: $scales}
      - $study_days
      - compute: {GRADE: null, USEFL: '"Y"'}
      - $windowing
      - compute:
          ANL02FL: ANL01FL == "Y" and ($scheduled.qs)

  # SI1 to SI5 are the types of ideation, SB1 to SB5 those of behaviour: 1 is yes.
  cssrs_records:
    from: cssrs
    sap: $sap.suicidality
    readings: $window_readings
    steps:
      - $study_days
      - compute:
          PARAMCD: RECALL
          IDEATION: max(SI1, SI2, SI3, SI4, SI5)
          BEHAVIOR: max(SB1, SB2, SB3, SB4, SB5)
          AVAL: max(IDEATION, BEHAVIOR)
          GRADE: AVAL
          USEFL: '"Y"'
      - $windowing
      - compute: {ANL02FL: ANL01FL}
