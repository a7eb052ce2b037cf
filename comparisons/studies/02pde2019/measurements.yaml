# Laboratory tests, vital signs, ECG and examinations. Unscheduled visits are only listed.
variables:
  against_normal_range:
    - join: {dataset: ranges, by: [PARAMCD], columns: [A1LO, A1HI]}
    - range_flag: {low: A1LO, high: A1HI, at_limit: normal}
  # Drawn from a listing, whose rows give the outliers.
  change_boxes: {type: box, title: Change from baseline, x: VISIT, y: CHG, series: ARM,
                 keys: {VISIT: $after_dosing}, panels: [PARAMCD]}
  vital_sign_time: [$visit, VSTPTNUM, VSTPT]
  pre_dose_on_day_1:
    where: VISIT == "Day 1" and VSTPTNUM == 1
    post: VISITNUM > 3 or (VISITNUM == 3 and VSTPTNUM > 1)

datasets:
  adlb:
    from: lb
    sap: ["4.1.1", "4.1.1.1", "4.1.1.12", "4.8.2"]
    readings: [laboratory-flags, no-baseline]
    steps:
      - rename: {PARAMCD: LBTESTCD, ADT: LBDT}
      - $study_days
      - compute:
          # A dipstick result, such as TRACE, is no number.
          NUMBER: number(LBSTRESC, null)
          LIMIT: number(substring(LBSTRESC, 2), null)
          AVAL: case(starts_with(LBSTRESC, "<"), LIMIT / 2, starts_with(LBSTRESC, ">"), LIMIT, NUMBER)
          IMPUTED: not missing(AVAL) and missing(NUMBER)
          DIPSTICK: LBPRESP == "Y" and missing(LBSTRESU)
      - range_flag: {low: LBSTNRLO, high: LBSTNRHI, at_limit: normal}
      - compute:
          ANRIND: >-
            case(DIPSTICK == "N", ANRIND, LBSTRESC == "NEGATIVE", "Normal",
            not missing(LBSTRESC), "Abnormal")
          # As a listing prints it: the result, any flag, and the investigator's view of that if they gave one.
          RESULT: >-
            concat(LBSTRESC, " ", case(ANRIND in ("L", "H", "Abnormal"),
            concat(ANRIND, " ", LBCLSIG)))
      - baseline: {where: VISIT == "Day 1", order: [VISITNUM], within: [PARAMCD], post: VISITNUM > 3}
      - baseline: {where: VISIT == "Day 1", order: [VISITNUM], within: [PARAMCD], value: ANRIND,
                   into: BNRIND}

  advs:
    from: vs
    sap: ["4.1.1", "4.1.1.1", "4.8.3.1"]
    steps:
      - rename: {ADT: VSDT}
      - $study_days
      - pivot_longer: {columns: [SYSBP, DIABP, PULSE, RESP, TEMP]}
      - $against_normal_range
      - baseline: {where: $pre_dose_on_day_1.where, post: $pre_dose_on_day_1.post,
                   order: [VISITNUM], within: [PARAMCD, VSPOS]}

  # Systolic and diastolic pressure get one category, in which high outranks low.
  vital_sign_categories:
    from: advs
    sap: "4.8.3.1"
    readings: [blood-pressure]
    steps:
      - compute:
          PARAMCD: if(PARAMCD in ("SYSBP", "DIABP"), "BP", PARAMCD)
      - aggregate:
          by: [USUBJID, PARAMCD, VSPOS, $vital_sign_time]
          columns: {HIGH: any(ANRIND == "H"), LOW: any(ANRIND == "L")}
      - compute:
          ANRIND: case(HIGH == "Y", "H", LOW == "Y", "L", "N")
      - baseline: {where: $pre_dose_on_day_1.where, order: [VISITNUM], within: [PARAMCD, VSPOS],
                   value: ANRIND, into: BNRIND}

  adeg:
    from: eg
    sap: ["4.1.1", "4.8.3.2"]
    steps:
      - rename: {ADT: EGDT}
      - $study_days
      - pivot_longer: {columns: [HR, PR, QRS, RR, QT, QTCF]}
      - $against_normal_range
      - compute:
          STATE: if(ANRIND == "N", "Normal", "Abnormal")
      - baseline: {where: VISIT == "Baseline", order: [VISITNUM], within: [PARAMCD],
                   post: VISITNUM > 2, carry: {BSTATE: STATE}}

  adpe:
    from: pe
    sap: "4.1.1.1"
    steps: [rename: {ADT: PEDT}, $study_days]

defaults: {population: ss}

outputs:
  - defaults: {sap: "4.8.2", dataset: adlb, by: [LBCAT, PARAMCD, $visit]}
    outputs:
      - defaults: {where: [$scheduled, LBPRESP == "Y"], baseline: BNRIND, value: ANRIND}
        outputs:
          - id: laboratory
            title: Laboratory results in SI units and their change from day 1
            readings: [missing-values]
            method: summary
            missing_counts: subjects
            where: DIPSTICK == "N" and VISITNUM >= 3
            variables: [AVAL, CHG]
            statistics: $box_statistics
          - id: laboratory-shifts
            title: Shifts from day 1 between low, normal and high
            readings: [scheduled-visits]
            method: shift
            where: DIPSTICK == "N" and VISITNUM > 3
            levels: [L, N, H]
          - id: urinalysis-shifts
            title: Shifts from day 1 in urine dipstick results
            readings: [scheduled-visits]
            method: shift
            where: DIPSTICK == "Y" and VISITNUM > 3
            levels: [Normal, Abnormal]
  - defaults: {method: listing, dataset: adlb, population: fas}
    outputs:
      - id: listing-laboratory
        title: Laboratory results, flagged low (L) or high (H) and as clinically significant (CS) or not
        readings: [plots, no-day-zero]
        sap: ["4.8.2", "4.1.4"]
        keys: [$patient, $visit, ADT, ADY, PARAMCD]
        columns: [RESULT, CHG]
        figures: [$change_boxes]
      - id: listing-laboratory-limits
        title: Results beyond a limit of quantification, and the value analysed
        sap: ["4.1.1.12", "4.1.4"]
        where: IMPUTED == "Y"
        keys: [$patient, $visit, PARAMCD]
        columns: [LBSTRESC, AVAL]

  - defaults: {sap: "4.8.3.1", where: $scheduled, by: [PARAMCD, VSPOS, $vital_sign_time]}
    outputs:
      - id: vital-signs
        title: Vital signs
        method: summary
        missing_counts: subjects
        dataset: advs
        where: VISITNUM >= 3
        variables: [AVAL]
        statistics: $statistics
      - id: vital-signs-change
        title: Change in vital signs from before the first dose
        readings: [plots]
        method: summary
        missing_counts: subjects
        dataset: advs
        where: $pre_dose_on_day_1.post
        variables: [CHG]
        statistics: $statistics
        figures:
          - {type: means, title: Mean change and SD at each time of day, x: VISIT, whiskers: sd,
             panels: [PARAMCD, VSPOS, VSTPTNUM]}
      - id: vital-signs-abnormal
        title: Patients with an abnormal vital sign
        method: criteria
        dataset: vital_sign_categories
        where: VISITNUM >= 3
        criteria: [{label: Abnormal, when: ANRIND != "N"}]
      - id: vital-signs-shifts
        title: Shifts in vital signs between low, normal and high
        readings: [scheduled-visits]
        method: shift
        dataset: vital_sign_categories
        where: $pre_dose_on_day_1.post
        baseline: BNRIND
        value: ANRIND
        levels: [L, N, H]
  - id: listing-vital-signs
    title: Abnormal vital signs
    readings: [abnormal-vital-signs]
    sap: "4.8.3.1"
    method: listing
    dataset: advs
    population: fas
    where: ANRIND != "N"
    keys: [$patient, $vital_sign_time, ADT, ADY, PARAMCD, VSPOS]
    columns: [AVAL, ANRIND]

  - defaults: {sap: "4.8.3.2", dataset: adeg, where: [$scheduled, VISITNUM >= 2], by: [PARAMCD, $visit]}
    outputs:
      - id: ecg
        title: ECG heart rate and intervals, and their change from baseline
        method: summary
        missing_counts: subjects
        variables: [AVAL, CHG]
        statistics: $box_statistics
      - id: ecg-abnormal
        title: Patients with an abnormal ECG value
        method: criteria
        criteria: [{label: Abnormal, when: STATE == "Abnormal"}]
      - id: ecg-shifts
        title: ECG abnormalities that appeared or resolved since baseline
        readings: [scheduled-visits]
        method: shift
        where: PARAMCD != "HR" and VISITNUM > 2
        baseline: BSTATE
        value: STATE
        levels: [Normal, Abnormal]
  - id: ecg-findings
    title: Patients with an abnormal or a clinically relevant ECG finding
    sap: "4.8.3.2"
    method: criteria
    dataset: eg
    where: $scheduled
    by: $visit
    criteria:
      - {label: Abnormal, when: EGINTP == "ABNORMAL"}
      - {label: Clinically relevant, when: EGCLSIG == "Y"}
  - id: listing-ecg
    title: ECG heart rate and intervals
    readings: [plots]
    sap: ["4.8.3.2", "4.1.3", "4.3"]
    method: listing
    dataset: adeg
    population: fas
    keys: [$patient, $visit, ADT, ADY, PARAMCD]
    columns: [AVAL, CHG]
    figures: [$change_boxes]

  - defaults: {method: listing, dataset: adpe, population: fas, columns: [PEORRES]}
    outputs:
      - id: listing-physical-examination
        title: Abnormal physical findings after day 1
        sap: "4.8.3.3"
        where: PECAT == "Physical" and PEORRES == "ABNORMAL" and ADY > 1
        keys: [$patient, $visit, ADT, ADY, PETEST]
      - id: listing-other-examinations
        title: Neurological, ophthalmological and dermatological examinations
        sap: "4.8.3.4"
        where: PECAT != "Physical"
        keys: [$patient, $visit, ADT, ADY, PECAT]
