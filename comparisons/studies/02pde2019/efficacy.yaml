# Every efficacy analysis runs on all patients and again in the four subgroups.
variables:
  endpoints:
    - {code: POS, name: PANSS positive subscale (primary), sap: ["4.7.1", "4.1", "4.1.3"], readings: []}
    - {code: TOTAL, name: PANSS total, sap: "4.7.2", readings: []}
    - {code: NEG, name: PANSS negative subscale, sap: "4.7.2", readings: []}
    - {code: GEN, name: PANSS general psychopathology, sap: "4.7.2", readings: []}
    - {code: MPOS, name: Marder positive factor, sap: "4.7.2", readings: []}
    - {code: MNEG, name: Marder negative factor, sap: "4.7.2", readings: []}
    - {code: MDIS, name: Marder disorganised thought, sap: "4.7.2", readings: []}
    - {code: MHOS, name: Marder hostility and excitement, sap: "4.7.2", readings: []}
    - {code: MANX, name: Marder anxiety and depression, sap: "4.7.2", readings: []}
    - {code: CGIS, name: CGI-S, sap: "4.7.2", readings: []}
    - {code: CGII, name: CGI-I score, sap: "4.7.2", readings: cgii-score}
    - {code: BACS, name: BACS composite, sap: "4.7.2", readings: bacs-endpoint}
  groups:
    - {id: all, name: all patients, where: FASFL == "Y", sap: [], readings: []}
    - {id: male, name: men, where: SEX == "M", sap: &subgroups ["3.2", "4.7.3"], readings: no-sex-term}
    - {id: female, name: women, where: SEX == "F", sap: *subgroups, readings: no-sex-term}
    - {id: low, name: baseline PANSS under 95, where: not missing(BL_TOTAL) and BL_TOTAL < 95, sap: *subgroups, readings: []}
    - {id: high, name: baseline PANSS 95 or more, where: not missing(BL_TOTAL) and BL_TOTAL >= 95, sap: *subgroups, readings: []}

outputs:
  - for_each: {set: [$fas, $pp]}
    id: scores-$set.id
    title: Efficacy scores and their change from baseline, $set.name
    readings: [missing-values, nominal-visits]
    sap: ["4.7.1", "4.7.2", "4.1.2"]
    method: summary
    missing_counts: subjects
    dataset: adeff
    population: $set.id
    where: ANLFL == "Y"
    by: [PARAMCD, $visit]
    variables: [AVAL, CHG]
    statistics: $statistics
  - for_each: {group: $groups}
    outputs:
      - include: efficacy-analyses.yaml
