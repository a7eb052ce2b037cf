# Sections 14 and 15.
variables:
  disorders:
    - {label: Dyskinesia, among: PARAMCD == "DYSKINESIA", when: AVAL == 1}
    - {label: Akathisia, among: PARAMCD == "AKATHISIA", when: AVAL == 1}
    - {label: Parkinsonism, among: PARAMCD == "PARKINSONISM", when: AVAL == 1}

outputs:
  - for_each: {view: $views}
    defaults: {population: sas_$view.set}
    outputs:
      - defaults: {sap: "14.1", where: $view.events, sort_arms: [Pimavanserin]}
        outputs:
          - include: ../pimavanserin/adverse_events.yaml
            with: {events: staged_events, fatal: {terms: [AEDECOD], sort: frequency}}
      - include: ../pimavanserin/safety.yaml
        with:
          baseline_statuses: [{id: any-baseline, label: any baseline, where: []}]
          more_qtcf_categories:
            - {label: Over 450, when: AVAL > 450}
            - {label: Over 480, when: AVAL > 480}
            - {label: Change over 30, among: not missing(CHG), when: CHG > 30}
      - id: concentrations-$view.id
        title: Plasma concentrations on pimavanserin, BLQ as 0 ($view.label)
        sap: "15"
        method: summary
        dataset: adpc_$view.period
        population: pk_$view.set
        where: ANL02FL == "Y" and TRTA == "Pimavanserin"
        by: [PARAMCD, AVISITN, AVISIT]
        variables: [AVAL]

  - defaults: {population: sas_stage2}
    outputs:
      - {include: ../pimavanserin/suicidality.yaml, with: {view: $look_back}}

  - for_each: {view: [$views, $look_back]}
    defaults: {sap: "14.6", readings: [aims-total], dataset: adqs_$view.period, population: sas_$view.set}
    outputs:
      - id: movement-scores-$view.id
        title: AIMS, BARS and Simpson-Angus scores by visit ($view.label)
        method: summary
        where: ANL02FL == "Y" and PARAMCD in ("AIMS", "BARS", "BARSGLOB", "SAS")
        by: [PARAMCD, AVISITN, AVISIT]
        variables: [AVAL, CHG]
      - for_each:
          time:
            - {id: by-visit, label: by visit, by: [AVISITN, AVISIT], where: ANL02FL == "Y"}
            - {id: overall, label: at any time after baseline, by: [], where: POSTFL == "Y"}
          status:
            - {id: assessed, label: all assessed, where: []}
            - {id: new, label: absent at baseline, where: BASE == 0}
        id: movement-disorders-$time.id-$status.id-$view.id
        title: Movement disorders $time.label, $status.label ($view.label)
        method: criteria
        where: [$time.where, $status.where]
        by: $time.by
        criteria: $disorders
