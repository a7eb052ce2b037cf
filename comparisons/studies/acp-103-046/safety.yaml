# Sections 14.1 and 14.3, for one `run`.
variables:
  splits:
    - {id: any, label: any cause, sap: "14.1.1", where: [], subjects: []}
    - {id: covid, label: COVID-19, sap: "14.1.2", where: COVIDFL == "Y", subjects: []}
    - {id: not-covid, label: not COVID-19, sap: "14.1.2", where: not COVIDFL == "Y", subjects: []}
    - {id: covid-after-ia1, label: COVID-19 after the interim analysis, sap: ["14.1.2", "16.2"],
       where: COVIDFL == "Y", subjects: IA1FL == "N"}
    - {id: not-covid-after-ia1, label: not COVID-19 after the interim analysis, sap: ["14.1.2", "16.2"],
       where: not COVIDFL == "Y", subjects: IA1FL == "N"}

defaults: {population: safety}

outputs:
  - for_each: {split: $splits}
    defaults:
      sap: [$split.sap, $run.sap]
      readings: [before-covid, fatal-events]
      where: $split.where
      subgroup: $split.subjects
      total: true
    outputs:
      - include: ../pimavanserin/adverse_events.yaml
        with: {view: {id: $split.id-$run.id, label: "$split.label, $run.label"}}
      - id: fatal-events-$split.id-$run.id
        title: Fatal events, emergent or not ($split.label, $run.label)
        method: incidence
        dataset: adae
        where: AEOUT == "FATAL" and not ASTDT >= OLSTDT
        terms: [AEBODSYS, AEDECOD]
        sort: [alphabetical, frequency]
        allow_empty: true

  - for_each: {view: [{id: $run.id, label: $run.label, period: all}]}
    outputs:
      - include: ../pimavanserin/safety.yaml
      - include: ../pimavanserin/interpretation.yaml

  - defaults: {sap: "14.3.9.2", dataset: adgcas, where: AVISITN > 0 and not missing(AVAL)}
    outputs:
      - id: gcas-$run.id
        title: GCAS clinician ratings given after baseline ($run.label)
        readings: [gcas-ratings]
        method: frequency
        variables: [AVAL]
        repeated_subjects: allow
        levels: {AVAL: [0, 1, 2, 3, 4]}
      - id: gcas-high-$run.id
        title: Any GCAS clinician rating of 3 or 4 after baseline ($run.label)
        method: criteria
        criteria: [{label: Rating of 3 or 4, when: AVAL >= 3}]
