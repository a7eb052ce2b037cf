# Concentrations are in ng/mL and doses in micrograms, so CL/F is in L/h and Vz/F in L.
variables:
  profile_rules:
    time: HOURS
    nominal_time: PCTPTNUM
    concentration: CONC
    below_limit: PCORRES == "BLQ"
    below_limit_after: omit  # 4.6, rule 1
    below_limit_between: zero  # 4.6, rule 2
    dose: DOSE
    within: [PKGROUP, DAY]
    trapezoid: linear
    tau: 24
    steady_state: DAY == 7
    reference: DAY == 1
    min_r_squared: 0.7
    half_life_constant: 0.693
    low_profile: 0.05
  protocol_parameters: [CMAX, TMAX, AUC24, AUCINF, KEL, THALF, CLF, VZF, CTROUGH]
  exploratory_parameters: [AUCPEXT, AUCTAU, RAAUC, RACMAX, FLUCT, SWING, CMAXD, AUC24D]
  pk_statistics: [$statistics, cv, geomean, geocv]
  profile_readings: [terminal-phase, lost-pre-dose-sample, very-low-profile]
  profile_days: {DAY: [1, 7]}

datasets:
  samples:
    from: pc
    sap: "4.6"
    steps:
      - rename: {EXDAY: PCDAY}
      - join: {dataset: dm, columns: [PKGROUP]}
      # With extensive sampling, the last sample of day 1 is also the first of day 2.
      - pick:
          where: PKGROUP == "Extensive" and EXDAY == 1 and PCTPTNUM == 24
          order: [PCTPTNUM]
          take: last
          copy: {EXDAY: 2, PCTPTNUM: 0}
      - join: {dataset: ex, by: [USUBJID, EXDAY], columns: [EXDTC, EXDOSE], how: inner}
      - compute:
          DAY: EXDAY
          HOURS: hours(EXDTC, PCDTC)
          CONC: if(PCORRES == "BLQ", null, number(PCORRES))
          DOSE: 1000 * EXDOSE

  adpp:
    from: samples
    sap: ["4.1.1.14", "4.6", "4.10"]
    steps:
      - filter: DAY in (1, 7)
      - nca: $profile_rules

  # The four rules for values below quantification, applied to the concentration tables too.
  adpc:
    from: samples
    sap: "4.6"
    readings: [below-limit-in-tables]
    steps:
      - aggregate:
          by: [USUBJID, DAY]
          where: not missing(CONC)
          attach: true
          columns: {TLAST: max(HOURS)}
      - join: {dataset: adpp, by: [USUBJID, DAY], columns: [EXCLUDED, KEL, KELFROM]}
      - compute:
          AVAL: case(not missing(EXCLUDED), null, PCORRES == "BLQ" and HOURS < TLAST, 0, CONC)
          KELFL: not missing(KEL) and HOURS >= KELFROM and AVAL > 0

  troughs:
    from: adpc
    sap: "4.10"
    readings: [troughs, exploratory-pk]
    steps:
      # With extensive sampling, the last sample of day 1 is here as the first of day 2.
      - filter: (DAY > 1 and PCTPTNUM == 0) or (PCTPTNUM == 24 and (DAY > 1 or PKGROUP == "Sparse"))
      - previous: {order: [DAY, PCTPTNUM], where: AVAL > 0}
      - compute: {RATIO: AVAL / PREV}

  # One row a patient and parameter, with day 7 set against day 1.
  parameter_changes:
    from: adpp
    sap: "4.10"
    steps:
      - compute:
          AUC: if(DAY == 1, AUCINF, AUCTAU)
      - keep: [USUBJID, DAY, TMAX, THALF, CLF, VZF, AUC]
      - pivot_longer: {columns: [TMAX, THALF, CLF, VZF, AUC]}
      - baseline: {where: DAY == 1, order: [DAY], within: [PARAMCD]}
      - filter: DAY == 7
      - compute: {RATIO: AVAL / BASE}

  # The variance of a difference of two logarithms is twice that within a patient.
  auc_variability:
    from: parameter_changes
    sap: "4.10"
    steps:
      - join: {dataset: adsl, where: PSPCFL == "Y", columns: [ACTARM], how: inner}
      - aggregate:
          by: [ACTARM]
          where: PARAMCD == "AUC"
          columns:
            PAIRS: n(RATIO)
            GEORATIO: geomean(RATIO)
            LOGSD: sd(log(RATIO))
      - compute: {CVWITHIN: 100 * sqrt(exp(LOGSD ^ 2 / 2) - 1)}

  log_exposure:
    from: adpp
    sap: "4.10"
    steps:
      - compute: {LOGCMAXD: log(CMAXD), LOGAUC24D: log(AUC24D)}

outputs:
  - for_each: {set: [$ps, $pspc]}
    defaults: {sap: "4.6", population: $set.id, statistics: $pk_statistics}
    outputs:
      - id: concentrations-$set.id
        title: Plasma concentration by day and nominal hour, $set.name
        method: summary
        missing_counts: subjects
        dataset: adpc
        by: [PKGROUP, DAY, PCTPTNUM]
        variables: [AVAL]
        figures:
          - &means {type: means, title: Means by dose, x: PCTPTNUM, keys: $profile_days,
                    x_label: Nominal hour, y_label: Mean (ng/mL)}
          - {<<: *means, title: Means by dose (log), scale: log}
          - {<<: *means, title: Means by day, series: DAY}
          - {<<: *means, title: Means by day (log), series: DAY, scale: log}
      - id: pk-parameters-$set.id
        title: Pharmacokinetic parameters, $set.name
        method: summary
        missing_counts: subjects
        readings: $profile_readings
        dataset: adpp
        by: [PKGROUP, DAY]
        variables: $protocol_parameters
      - id: troughs-$set.id
        title: Trough concentrations, and their ratio to the one before, $set.name
        sap: ["4.6", "4.1.1.14", "4.10"]
        method: summary
        missing_counts: subjects
        dataset: troughs
        by: [PKGROUP, DAY, PCTPTNUM]
        variables: [AVAL, RATIO]

  - id: listing-concentrations
    title: Plasma concentrations as reported and as analysed
    sap: "4.6"
    method: listing
    dataset: adpc
    population: fas
    keys: [$patient, ACTARM, PKGROUP, DAY, PCTPTNUM]
    columns: [HOURS, PCORRES, AVAL, KELFL]
    figures:
      - &curves {type: profiles, title: All patients and their mean, x: HOURS, y: AVAL,
                 keys: $profile_days, panels: [PKGROUP, ACTARM, DAY], mean_by: PCTPTNUM,
                 x_label: Hours, y_label: ng/mL}
      - {<<: *curves, title: All patients and their mean (log), scale: log}
      - &each {type: profiles, title: Each patient, x: HOURS, y: AVAL, keys: $profile_days,
               series: DAY, panels: [PKGROUP, USUBJID], x_label: Hours, y_label: ng/mL}
      - {<<: *each, title: "Each patient (log), with the points behind Kel ringed", scale: log,
         mark: KELFL}
      - {type: box, title: Before and 2 hours after the dose, x: DAY, y: AVAL, series: ACTARM,
         keys: {PCTPTNUM: [0, 2]}, panels: [PKGROUP, PCTPTNUM], points: all, y_label: ng/mL}
  - id: listing-pk-parameters
    title: Pharmacokinetic parameters of each patient
    readings: $profile_readings
    sap: ["4.6", "4.1.4"]
    method: listing
    dataset: adpp
    population: fas
    keys: [$patient, ACTARM, PKGROUP, DAY]
    columns: [$protocol_parameters, EXCLUDED]
  - defaults: $profile_rules
    outputs:
      - id: pk-profiles
        title: Non-compartmental analysis of each profile, with the excluded ones marked
        readings: $profile_readings
        sap: ["4.6", "4.1.1.14", "4.10"]
        method: nca
        dataset: samples
        population: ss
        where: DAY in (1, 7)
        summarize: [CMAX, AUC24]

  - defaults: {sap: "4.10", readings: [exploratory-pk, $profile_readings], population: pspc,
               statistics: $pk_statistics}
    outputs:
      - id: pk-exploratory
        title: Extrapolated share, AUC to tau, accumulation, fluctuation, swing and values per dose
        method: summary
        missing_counts: subjects
        dataset: adpp
        by: [DAY]
        variables: $exploratory_parameters
      - id: pk-changes
        title: Tmax, half-life, CL/F, Vz/F and AUC on day 1 (BASE) and day 7 (AVAL)
        method: summary
        missing_counts: subjects
        dataset: parameter_changes
        by: [PARAMCD]
        variables: [BASE, AVAL, CHG]
      - for_each: {parameter: [CMAXD, AUC24D]}
        id: pk-linearity-$parameter
        title: Dose linearity, as the difference between doses in log $parameter
        method: ancova
        dataset: log_exposure
        display: {decimals: 2}
        by: [DAY]
        model: LOG$parameter ~ ACTARM
  - id: pk-variability
    title: AUC to tau on day 7 over AUC to infinity on day 1, and the CV within patients
    readings: [exploratory-pk, $profile_readings]
    sap: "4.10"
    method: listing
    dataset: auc_variability
    treatment: none
    keys: [ACTARM]
    columns: [PAIRS, GEORATIO, CVWITHIN]
