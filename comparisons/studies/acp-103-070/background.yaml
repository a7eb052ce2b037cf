# Sections 6 to 11.
variables:
  weeks: [Under 2 weeks, 2 to <6 weeks, 6 to <12 weeks, 12 to <20 weeks, 20 to <28 weeks, 28 to <36 weeks,
          36 to <44 weeks, 44 to <52 weeks]

defaults: {dataset: adsl}

outputs:
  - defaults: {sap: "6", method: frequency, denominator: population, variables: [STATUS, DCREASON]}
    outputs:
      - {id: analysis-set, title: Enrolled subjects who were dosed, sap: ["6", "4"], population: enrolled, variables: [SAFFL]}
      - {id: disposition, title: Completion and reasons for leaving}
      - {id: disposition-by-region, title: Completion and reasons for leaving by region, by: [REGION]}
      - {id: covid-terminations, title: Reasons for leaving due to COVID-19, sap: ["6", "3.6"], where: COVIDFL == "Y", variables: [DCREASON]}

  - for_each:
      relation:
        - {id: any, label: of any cause, where: []}
        - {id: covid, label: related to COVID-19, where: COVIDFL == "Y"}
        - {id: not-covid, label: unrelated to COVID-19, where: not COVIDFL == "Y"}
    id: deviations-$relation.id
    title: Major deviations $relation.label
    sap: ["7", "3.6"]
    method: incidence
    dataset: dv
    where: [DVCLASS == "MAJOR", $relation.where]
    terms: [DVCAT]

  - defaults: {method: summary, statistics: [n, missing, mean, se, sd, median, min, max]}
    outputs:
      - {id: demographics, title: "Age, body size and IQ", sap: "8.1", variables: [AGE, HEIGHTBL, WEIGHTBL, BMIBL, IQ]}
      - {id: disease, title: Scores at the open-label baseline, sap: "8.2", variables: $baseline_scores}
  - id: demographic-groups
    title: Baseline categories, with age by the database and by the IRT
    readings: [age-group]
    sap: ["8.1", "8.2"]
    method: frequency
    variables: [AGEGR, IRTAGEGR, SEX, RACE, ETHNIC, IQGR, REGION, CAREGIVER, CGISBL]
    denominator: population
    missing: Missing
  - {id: history, title: Medical history, sap: "9", method: incidence, dataset: mh, terms: [MHBODSYS, MHDECOD]}

  - defaults: {sap: ["10.1.1", "10.1.2", "10.2"], readings: [kit-not-returned, dose-levels]}
    outputs:
      - id: exposure
        title: Days of exposure, cumulative and average dose, and compliance
        method: summary
        variables: [DURATION, BOTHDUR, CUMDOSE, AVGDOSE, COMPLIANCE]
      - id: exposure-groups
        title: Exposure, dose levels and compliance in categories
        method: frequency
        variables: [DURGR, BOTHDURGR, CHANGEDFL, HIGHDOSE, LOWDOSE, LASTDOSE, COMPGR]
        levels:
          DURGR: [$weeks, 52 weeks or more]
          BOTHDURGR: [$weeks, 52 to <60 weeks, 60 to <68 weeks, 68 to <78 weeks, 78 weeks or more]
          COMPGR: [Under 80%, 80 to 120%, Over 120%]
  - id: exposure-curve
    title: Time on open-label study drug
    readings: [exposure-curve]
    sap: "10.1.1"
    method: kaplan_meier
    time: DURATION
    event: STATUS == "DISCONTINUED"
    logrank: false
    figures: [$exposure_curves]

  - for_each: {period: [Concomitant, Post-treatment]}
    id: medications-$period
    title: $period medications
    sap: "11"
    method: incidence
    dataset: adcm
    where: PERIOD == "$period"
    terms: [CMATC3, CMDECOD]
