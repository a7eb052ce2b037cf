# One row a subject: dosing, baseline characteristics, analysis sets and pooled sites.
datasets:
  dosing:
    from: ex
    sap: ["4.1.1.5", "4.1.1.6"]
    steps:
      - aggregate:
          where: EXCAPS > 0
          columns:
            TRTSDTM: min(EXDTC)
            TRTEDTM: max(EXDTC)
            ACTARM: min(EXTRT)  # a patient has one kit
            CAPSULES: sum(EXCAPS)
            FULLDOSES: sum(count(EXCAPS == 4))
      - join: {dataset: dm, columns: [EOSDT]}
      - compute:
          TRTSDT: date(TRTSDTM)
          TRTEDT: date(TRTEDTM)
          EXPOSURE: TRTEDT - TRTSDT + 1
          PATYEARS: EXPOSURE / 365.25
          ADHERENCE: 100 * CAPSULES / (4 * min(28, EOSDT - TRTSDT + 1))
          COMPLFL: FULLDOSES >= 23

  body_size:
    from: vs
    sap: "4.1.1.2"
    steps:
      - filter: VISIT in ("Screening", "Baseline") and VSPOS == "Lying"
      - keep: [USUBJID, VISITNUM, VISIT, WEIGHT, HEIGHT]
      - compute: {BMI: WEIGHT / (HEIGHT / 100) ^ 2}
      - categorize:
          variable: BMI
          into: BMICAT
          categories:
            Underweight: "< 18.5"
            Normal weight: "[18.5, 25)"
            Overweight: "[25, 30)"
            Obese: ">= 30"

  # Major deviations 1 and 3 of the SAP's Table 2 follow from the data. The meeting decides the rest.
  computed_deviations:
    from: dm
    sap: "3.3"
    readings: [dosing-deviation]
    steps:
      - join: {dataset: dosing, columns: [ACTARM, EXPOSURE, COMPLFL], how: inner}
      - join: {dataset: adpanss, where: VISIT == "Baseline", columns: {FIRST: TOTAL}}
      - join: {dataset: adpanss, where: VISIT == "Week 4", columns: {LAST: TOTAL}}
      - compute:
          NOPANSS: case(missing(FIRST) or missing(LAST), "No valid PANSS at baseline or week 4")
          DOSING: case(ACTARM != ARM or (EXPOSURE >= 28 and COMPLFL == "N"), "Dosing off schedule")
      - keep: [USUBJID, NOPANSS, DOSING]
      - pivot_longer: {columns: [NOPANSS, DOSING], names_to: DVRULE, values_to: DVDECOD}
      - compute: {DVCAT: '"MAJOR"'}

  addv:
    from: dv
    sap: "3.3"
    steps:
      - append: {dataset: computed_deviations}
      - rename: {ADT: DVDT}
      - $study_days

  adsl:
    from: dm
    sap: ["3.1", "4.1.1", "4.1.1.3", "4.1.1.4", "4.1.5"]
    readings: [analysis-sets]
    steps:
      - join:
          dataset: dosing
          columns: [ACTARM, TRTSDT, TRTEDT, EXPOSURE, PATYEARS, CAPSULES, ADHERENCE, COMPLFL]
      - impute_date: {text: DIAGDTC, into: DIAGDT, bound: first, flag: DIAGDTF}
      - impute_date: {text: EXACDTC, into: EXACDT, bound: first, flag: EXACDTF}
      - study_day: {date: EOSDT, reference: TRTSDT, into: EOSDY}
      - compute:
          AGE: (RFICDT - BRTHDT) / 365.25
          RACEGR: case(RACE == "WHITE", "White", not missing(RACE), "Other")
          DISYEARS: (RFICDT - DIAGDT) / 365.25
          EXACDAYS: RFICDT - EXACDT
          DIAGNOSED: concat(DIAGDTC, case(DIAGDTF == "M", "-99-99", DIAGDTF == "D", "-99"))
          WORSENED: concat(EXACDTC, case(EXACDTF == "M", "-99-99", EXACDTF == "D", "-99"))
          EOSMONTH: case(EOSSTT == "DISCONTINUED", ceiling(coalesce(EOSDY, 1) / 30.4375))
      - for_each: {endpoint: $endpoints}
        join:
          dataset: adeff
          where: PARAMCD == "$endpoint.code" and VISIT == "Baseline"
          columns: {BL_$endpoint.code: AVAL}
      - compute: {BL_CGII: BL_CGIS}  # CGI-I has no baseline of its own

      - analysis_set: {into: FASFL, where: not missing(ARM)}
      - analysis_set: {into: SSFL, where: not missing(TRTSDT)}
      - analysis_set: {into: MAJORFL, requires: [{dataset: addv, where: DVCAT == "MAJOR"}]}
      - analysis_set: {into: PPFL, where: FASFL == "Y" and SSFL == "Y" and EXPOSURE >= 28 and MAJORFL == "N"}
      - analysis_set:
          into: PSFL
          where: SSFL == "Y"
          requires: [{dataset: adpp, where: not missing(CMAX)}]
      - analysis_set:
          into: PSPCFL
          where: PSFL == "Y" and PKGROUP == "Extensive"
          excludes: [{dataset: addv, where: DVCAT == "MAJOR" and DVPKFL == "Y"}]
      - compute:
          SETS: >-
            concat(case(FASFL == "Y", "FAS"), case(PPFL == "Y", "+PP"), case(SSFL == "Y", "+SS"),
            case(PSFL == "Y", "+PS"), case(PSPCFL == "Y", "+PSPC"))
          PPREAS: >-
            case(PPFL == "Y" or FASFL == "N", null, SSFL == "N", "Not dosed",
            EXPOSURE < 28, "Treatment not completed", "Major deviation")
          PSREAS: >-
            case(PSFL == "Y" or FASFL == "N", null, SSFL == "N", "Not dosed",
            ACTARM == "Placebo", "Placebo", "No evaluable parameter")
          PSPCREAS: >-
            case(PSPCFL == "Y" or PSFL == "N", PSREAS,
            PKGROUP == "Sparse", "Sparse sampling", "Deviation that affects the PK")
          SSREAS: case(FASFL == "Y" and SSFL == "N", "Not dosed")

      # Each analysis pools sites among its own patients, so that every group has five or more.
      - for_each: {set: [$fas, $pp], group: $groups}
        pool_sites:
          site: SITEID
          into: SITE_${set.id}_${group.id}
          minimum: 5
          where: $set.flag == "Y" and $group.where
