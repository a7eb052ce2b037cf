# Demographics, baseline characteristics and medical history.
datasets:
  # Each body system's worse finding of screening and baseline.
  baseline_examination:
    from: pe
    sap: "4.3"
    steps:
      - filter: PECAT == "Physical" and VISIT in ("Screening", "Baseline")
      - aggregate:
          by: [USUBJID, PETEST]
          columns:
            ABNORMAL: any(PEORRES == "ABNORMAL")
            NORMAL: any(PEORRES == "NORMAL")
      - compute:
          FINDING: case(ABNORMAL == "Y", "ABNORMAL", NORMAL == "Y", "NORMAL", "NOT DONE")

  admh:
    from: mh
    sap: "4.4"
    steps:
      - impute_date: {text: MHSTDTC, into: ADT, bound: first, flag: ADTF}
      - $study_days
      - compute:
          STATUS: if(MHONGO == "Y", "Current", "Past")
          START: concat(MHSTDTC, case(ADTF == "M", "-99-99", ADTF == "D", "-99"))

variables:
  before_dosing: VISIT in ("Screening", "Baseline")

outputs:
  - for_each: {set: [$ss, $fas, $pp, $pspc]}
    defaults: {sap: ["4.3", "4.1.2"], population: $set.id, total: true, statistics: $statistics}
    outputs:
      - id: demographics-$set.id
        title: Age, years of disease and days of the current exacerbation, $set.name
        method: summary
        missing_counts: subjects
        dataset: adsl
        variables: [AGE, DISYEARS, EXACDAYS]
      - id: sex-race-$set.id
        title: Sex and race, $set.name
        method: frequency
        dataset: adsl
        variables: [SEX, RACEGR]
      - id: body-size-$set.id
        title: Weight, height and BMI, $set.name
        method: summary
        missing_counts: subjects
        dataset: body_size
        by: $visit
        variables: [WEIGHT, HEIGHT, BMI]
      - id: bmi-category-$set.id
        title: BMI category, $set.name
        sap: ["4.3", "4.1.1.2"]
        method: frequency
        dataset: body_size
        by: $visit
        variables: [BMICAT]
        levels: {BMICAT: [Underweight, Normal weight, Overweight, Obese]}
      - id: baseline-scores-$set.id
        title: PANSS, CGI-S and BACS before dosing, $set.name
        method: summary
        missing_counts: subjects
        dataset: adeff
        where: $before_dosing
        by: [PARAMCD, $visit]
        variables: [AVAL]
      - id: baseline-activity-$set.id
        title: PANSS total under 95, or 95 and over, $set.name
        method: frequency
        dataset: adpanss
        where: $before_dosing
        by: $visit
        variables: [ACTIVITY]
        levels: {ACTIVITY: [Low, High]}
      - id: baseline-esrs-$set.id
        title: ESRS at baseline, $set.name
        method: summary
        missing_counts: subjects
        dataset: adesrs
        where: VISIT == "Baseline"
        by: [PARAMCD]
        variables: [AVAL]
      - id: baseline-vital-signs-$set.id
        title: Vital signs before dosing, $set.name
        method: summary
        missing_counts: subjects
        dataset: advs
        where: $before_dosing
        by: [PARAMCD, VSPOS, $visit]
        variables: [AVAL]
      - id: baseline-examination-$set.id
        title: Physical examination, the worse of screening and baseline, $set.name
        sap: ["4.3", "4.8.3.3"]
        method: frequency
        dataset: baseline_examination
        by: [PETEST]
        variables: [FINDING]
      - id: baseline-ecg-$set.id
        title: ECG heart rate and intervals at baseline, $set.name
        method: summary
        missing_counts: subjects
        dataset: eg
        where: VISIT == "Baseline"
        variables: [HR, PR, QRS, RR, QT, QTCF]
      - id: baseline-ecg-finding-$set.id
        title: ECG finding at baseline, $set.name
        method: frequency
        dataset: eg
        where: VISIT == "Baseline"
        variables: [EGINTP]

  - defaults: {population: fas}
    outputs:
      - id: listing-demographics
        title: Demographics and disease, with estimated durations flagged (D day, M month and day)
        sap: ["4.3", "4.1.4"]
        method: listing
        dataset: adsl
        keys: $patient
        columns: [AGE, SEX, RACE, COUNTRY, DIAGNOSED, DISYEARS, DIAGDTF, WORSENED, EXACDAYS, EXACDTF]
      - id: listing-screening-tests
        title: Alcohol, drug, virus and pregnancy tests
        sap: "4.3"
        method: listing
        dataset: sc
        keys: [$patient, $visit]
        columns: [ALCOHOL, DRUGS, SEROLOGY, PREGNANCY]
      - id: history
        title: Past and current medical conditions
        sap: "4.4"
        method: incidence
        dataset: admh
        by: [STATUS]
        terms: [MHBODSYS, MHDECOD]
        total: true
      - id: listing-history
        title: Medical history, with estimated study days flagged (D day, M month and day)
        sap: ["4.4", "4.1.4"]
        method: listing
        dataset: admh
        keys: [$patient, MHSEQ]
        columns: [MHDECOD, START, ADY, ADTF, STATUS]
        order: [USUBJID, ADT, MHDECOD]
