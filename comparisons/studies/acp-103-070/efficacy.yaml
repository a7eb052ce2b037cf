# Sections 12 and 13. Nothing is tested.
variables:
  subgroups:
    - {id: age, column: DBAGEGR, label: age stratum of the earlier study}
    - {id: sex, column: SEX, label: sex}
    - {id: race, column: RACEGR, label: race}
    - {id: iq, column: IQGR, label: IQ}
    - {id: region, column: REGION, label: region}
    - {id: irritability, column: ABCIGR, label: irritability on entering the earlier study}
    - {id: lethargy, column: ABCLGR, label: lethargy on entering the earlier study}
  endpoints:
    - {id: composite, name: Response on both ABC irritability and CGI-I,
       when: ABCIPCT <= -25 and CGII <= 2, observed: not missing(ABCIPCT) and not missing(CGII)}
    - {id: abci, name: A fall of 25% or more in ABC irritability, when: ABCIPCT <= -25, observed: not missing(ABCIPCT)}
    - {id: cgii, name: CGI-I much or very much improved, when: CGII <= 2, observed: not missing(CGII)}

outputs:
  - for_each: {endpoint: $endpoints}
    id: responders-$endpoint.id
    title: $endpoint.name, observed cases
    sap: ["13.2", "12.1"]
    method: criteria
    dataset: responders
    by: [AVISITN, AVISIT]
    criteria: [{label: Responder, among: $endpoint.observed, when: $endpoint.when}]

  - defaults: {method: summary, where: ANL02FL == "Y", by: [PARAMCD, AVISITN, AVISIT], variables: [AVAL, CHG]}
    outputs:
      - id: cgii
        title: CGI-I by visit, as rated against the earlier study's baseline
        sap: ["13.1", "12.1"]
        dataset: adqs_both
        where: PARAMCD == "CGII"
        variables: [AVAL]
      - for_each: {view: [$main, $exploratory]}
        defaults: {dataset: adqs_$view.period, readings: $view.readings}
        outputs:
          - id: efficacy-scores-$view.id
            title: ABC subscales, CGI-S, RBS-R, VABS and CGSQ by visit ($view.label)
            readings: [vabs-score, four-decimals]
            sap: ["13.1", "12.1", "5.1.1"]
            where: PARAMCD != "CGII" and not starts_with(PARAMCD, "ESRS")
          - for_each: {group: $subgroups}
            id: abci-by-$group.id-$view.id
            title: Change in ABC irritability by $group.label ($view.label)
            sap: "12.5"
            where: PARAMCD == "ABCI" and AVISITN > 0 and not missing($group.column)
            by: [$group.column, AVISITN, AVISIT]
            variables: [CHG]
