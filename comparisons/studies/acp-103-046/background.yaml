# Sections 6 to 11, for one `run`.
variables:
  sets:
    - {id: randomised, population: randomised, label: randomised set, by: []}
    - {id: safety, population: safety, label: safety set, by: []}
    - {id: full, population: full, label: full analysis set, by: []}
    - {id: safety-by-region, population: safety, label: safety set by region, by: [REGION]}
  covid_relations:
    - {id: covid, label: related to COVID-19, where: COVIDFL == "Y"}
    - {id: not-covid, label: unrelated to COVID-19, where: not COVIDFL == "Y"}

defaults: {dataset: adsl, total: true}

outputs:
  - defaults: {sap: "6", method: frequency, population: randomised}
    outputs:
      - {id: sites-$run.id, title: "Subjects enrolled at each site ($run.label)", variables: [SITEID]}
      - {id: analysis-sets-$run.id, title: "Analysis sets ($run.label)", sap: ["6", "4"], variables: [SAFFL, FASFL]}
      - id: covid-terminations-$run.id
        title: Early terminations through COVID-19, after the interim analysis ($run.label)
        sap: ["6", "3.6"]
        subgroup: IA1FL == "N"
        where: COVIDFL == "Y"
        variables: [DCREASON]
        denominator: population
      - defaults:
          dataset: ie
          population: failed
          treatment: none
          variables: [REASON]
          denominator: population
          repeated_subjects: allow  # a screening may fail for several reasons
        outputs:
          - {id: screen-failures-$run.id, title: "Reasons for screen failure ($run.label)"}
          - id: covid-screen-failures-$run.id
            title: Screen failures through COVID-19, after the interim analysis ($run.label)
            sap: ["6", "3.6"]
            subgroup: IA1FL == "N"
            where: COVIDFL == "Y"

  - for_each: {set: $sets}
    defaults: {population: $set.population, by: $set.by}
    outputs:
      - id: disposition-$set.id-$run.id
        title: Completion and reasons for leaving, $set.label ($run.label)
        sap: ["6", $run.sap]
        method: frequency
        variables: [STATUS, DCREASON]
        denominator: population
      - id: demographics-$set.id-$run.id
        title: Age and body size, $set.label ($run.label)
        sap: "8.1"
        method: summary
        variables: [AGE, HEIGHTBL, WEIGHTBL, BMIBL]
      - id: demographic-groups-$set.id-$run.id
        title: Demographic categories, $set.label ($run.label)
        sap: "8.1"
        method: frequency
        variables: [AGEGR, SEX, RACE, ETHNIC, BMIGR, REGION, LIVING, CAREGIVER]
      - id: disease-$set.id-$run.id
        title: Baseline scores and duration of disease, $set.label ($run.label)
        readings: [history]
        sap: "8.2"
        method: summary
        variables: [MMSEBL, CGISBL, EQVASBL, SDIBL, ESRSBL, DISYEARS, NPSMONTHS]
      - id: disease-groups-$set.id-$run.id
        title: Baseline severity and neuropsychiatric history, $set.label ($run.label)
        readings: [history]
        sap: "8.2"
        method: frequency
        variables: [CGISBL, MMSEGR, DISEASE, DEMENTIA, ANTIDEM]
      - id: cssrs-history-$set.id-$run.id
        title: Earlier suicidal ideation and behaviour by C-SSRS, $set.label ($run.label)
        sap: "8.2"
        method: criteria
        dataset: cssrs_records
        where: RECALL in ("Lifetime", "Past 6 months")
        by: [$set.by, RECALL]
        criteria: [{label: Ideation, when: IDEATION == 1}, {label: Behaviour, when: BEHAVIOR == 1}]
      - id: gcas-history-$set.id-$run.id
        title: Earlier suicidality by GCAS, $set.label ($run.label)
        readings: [gcas-history]
        sap: "8.2"
        method: criteria
        dataset: adgcas
        where: RECALL in ("Lifetime", "Past 3 months") and not missing(AVAL)
        by: [$set.by, RECALL]
        criteria: [{label: Any rating above 0, when: AVAL > 0}, {label: Rating of 3 or 4, when: AVAL >= 3}]

  - for_each: {set: [randomised, safety, full]}
    id: npi-$set-$run.id
    title: NPI domain scores at baseline, $set set ($run.label)
    sap: "8.3"
    method: summary
    population: $set
    variables: $npi_baselines

  - for_each: {relation: [{id: any, label: of any cause, where: []}, $covid_relations]}
    id: deviations-$relation.id-$run.id
    title: Major deviations $relation.label ($run.label)
    readings: [before-covid]
    sap: ["7", "3.6"]
    method: incidence
    dataset: dv
    population: randomised
    where: [DVCLASS == "MAJOR", $relation.where]
    terms: [DVCAT]
  - id: missed-visits-$run.id
    title: Expected visits that were missed, in and after the interim analysis ($run.label)
    readings: [expected-visits]
    sap: ["7", "16.2"]
    method: frequency
    dataset: sv
    population: safety
    by: [IA1FL]
    variables: [MISSED]
    count: rows

  - defaults: {method: incidence, dataset: adcm, population: safety, terms: [CMATC3, CMDECOD]}
    outputs:
      - for_each: {period: [Prior, Concomitant, Post-treatment]}
        id: medications-$period-$run.id
        title: $period medications ($run.label)
        sap: "10"
        where: PERIOD == "$period"
      - for_each: {period: [Concomitant, Post-treatment], relation: $covid_relations}
        id: medications-$period-$relation.id-$run.id
        title: $period medications $relation.label, after the interim analysis ($run.label)
        sap: "10.4"
        subgroup: IA1FL == "N"
        where: [PERIOD == "$period", $relation.where]

  - for_each: {set: [safety, full]}
    defaults: {population: $set, sap: ["11.1", "11.2"]}
    outputs:
      - id: history-$set-$run.id
        title: Medical history, $set set ($run.label)
        sap: "9"
        method: incidence
        dataset: mh
        terms: [MHBODSYS, MHDECOD]
      - id: exposure-$set-$run.id
        title: Days of exposure and compliance, $set set ($run.label)
        method: summary
        variables: [DURATION, COMPLIANCE]
      - id: exposure-groups-$set-$run.id
        title: Exposure and compliance in categories, $set set ($run.label)
        method: frequency
        variables: [DURGR, COMPGR]
        levels:
          DURGR: [Under 1 week, 1 to <2 weeks, 2 to <4 weeks, 4 to <6 weeks, 6 to <8 weeks, 8 weeks or more]
          COMPGR: [Under 80%, 80 to 120%, Over 120%]
      - id: exposure-curve-$set-$run.id
        title: Time on study drug, $set set ($run.label)
        readings: [exposure-curve]
        sap: "11.1"
        method: kaplan_meier
        time: DURATION
        event: STATUS == "DISCONTINUED"
        logrank: false
        figures: [$exposure_curves]
