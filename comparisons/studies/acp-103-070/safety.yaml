# Section 14.
outputs:
  - defaults: {sap: "14.1", readings: [frequent-events], threshold_in: total}
    outputs:
      - {include: ../pimavanserin/adverse_events.yaml, with: {view: {id: open-label, label: open-label period}}}
      - defaults: {method: incidence, dataset: adae, where: TRTEMFL == "Y", sort: [alphabetical, frequency], terms: [AEBODSYS, AEDECOD]}
        outputs:
          - {id: teae-serious-related, title: Serious related emergent events, where: AESER == "Y" and AREL == "RELATED"}
          - id: teae-syncope-somnolence
            title: Syncope and somnolence
            sap: "14.5.3"
            where: AEDECOD in ("Syncope", "Somnolence")

  - {include: ../pimavanserin/safety.yaml, with: {view: $main}}
  - {include: ../pimavanserin/interpretation.yaml, with: {view: $main}}
  - {include: ../pimavanserin/changes.yaml, with: {view: $exploratory}, defaults: {readings: [earlier-visits]}}

  - id: tanner
    title: Tanner stage by sex, characteristic and visit
    sap: "14.5.2"
    method: frequency
    dataset: adtanner
    where: ANL01FL == "Y" and $scheduled.pe
    by: [SEX, PARAMCD, AVISITN, AVISIT]
    variables: [AVAL]
    levels: {AVAL: [1, 2, 3, 4, 5]}
  - for_each: {view: [$main, $exploratory]}
    id: esrs-$view.id
    title: ESRS-A total and global ratings by visit ($view.label)
    readings: $view.readings
    sap: ["14.6.2", "5.1.1"]
    method: summary
    dataset: adqs_$view.period
    where: starts_with(PARAMCD, "ESRS") and ANL02FL == "Y"
    by: [PARAMCD, AVISITN, AVISIT]
    variables: [AVAL, CHG]
