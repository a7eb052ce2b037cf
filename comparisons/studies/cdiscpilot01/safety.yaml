# Exposure, adverse events, vital signs and medications.
readings:
  vital-signs-end: >-
    SAP 11.6 takes the last visit on or before Week 24 as the end of treatment. As in the study report,
    the visits that only place or remove the ambulatory ECG do not count. Counting them would change
    the record of 6 subjects.
  concomitant: >-
    SAP 11.6 does not define a concomitant medication. The study report counts every record, whatever its
    dates, and sorts by the placebo arm. sap-medications counts those that may have overlapped treatment,
    with a partial start at its earliest and a partial end at its latest, and sorts as the SAP says.
  serious: >-
    Table 14-5.02 takes an event as serious if AESER is Y, as the study report does. Another 36 records of
    22 subjects, with all three deaths, meet a criterion of seriousness although AESER is N.
    sap-serious-events counts those too.

datasets:
  vital_signs:
    from: advs
    readings: [vital-signs-end]
    steps:
      - filter: PARAMCD in ("SYSBP", "DIABP", "PULSE", "WEIGHT") and 0 <= AVISITN <= 24
      - keep: [USUBJID, TRTA, PARAMCD, PARAM, ATPT, AVISIT, AVISITN, AVAL]
      - baseline: {where: AVISITN == 0, order: [AVISITN], within: [PARAMCD, ATPT]}
      - pick:
          where: AVISITN > 0 and not missing(AVAL)
          order: [AVISITN]
          take: last
          within: [PARAMCD, ATPT]
          copy: {AVISIT: '"End of treatment"', AVISITN: 99}
      - filter: AVISITN in (0, 24, 99)

  medications:
    from: cm
    steps:
      - join: {dataset: adsl, columns: [TRTSDT, TRTEDT], how: inner}
      - impute_date: {text: CMSTDTC, into: ASTDT, bound: first}
      - impute_date: {text: CMENDTC, into: AENDT, bound: last}
      - medication_period: {}

defaults: {population: safety}

outputs:
  - defaults: {sap: "11.1", method: summary, dataset: adsl, variables: [AVGDD, CUMDOSE], production: $report}
    outputs:
      - {id: 14-4.01, title: "Average daily and cumulative dose, safety population"}
      - id: 14-4.01-completers
        table: 14-4.01
        title: Average daily and cumulative dose, completers at Week 24
        population: completers

  - defaults:
      method: incidence
      dataset: adae
      where: TRTEMFL == "Y"
      terms: [AEBODSYS, AEDECOD]
      sort: [alphabetical, frequency]
      sort_arms: [Xanomeline High Dose]
      fisher: true
    outputs:
      - id: 14-5.01
        title: Treatment-emergent adverse events
        readings: [worsening]
        sap: "11.2"
        production: $report
        accept:
          - reason: The study report prints these three p-values 0.001 too high, as rounding twice would.
            by: sap-parity maintainers
            within: 0.0006
            side: production
            statistics: [p_value]
            keys:
              AEDECOD: [VOMITING, SALIVARY HYPERSECRETION, APPLICATION SITE ERYTHEMA]
              contrast: Xanomeline High Dose - Placebo
          - reason: The study report prints 0.05745 as 0.058, as rounding twice would.
            by: sap-parity maintainers
            within: 0.0006
            side: production
            statistics: [p_value]
            keys: {AEDECOD: SYNCOPE, contrast: Xanomeline Low Dose - Placebo}
      - id: sap-adverse-events
        title: Treatment-emergent adverse events, with those that worsened after the first dose
        sap: "11.2"
        dataset: events
      - id: 14-5.02
        title: Treatment-emergent serious adverse events
        sap: "11.3"
        readings: [serious]
        where: AESER == "Y"
        sort_arms: [Xanomeline Low Dose, Xanomeline High Dose]
        production: $report
      - id: sap-serious-events
        title: Treatment-emergent adverse events that meet any criterion of seriousness
        sap: "11.3"
        readings: [serious]
        where: '"Y" in (AESER, AESDTH, AESLIFE, AESHOSP, AESDISAB, AESCONG, AESCAN, AESOD)'
      - id: events-by-severity
        title: Treatment-emergent adverse events by greatest severity (not in the SAP or the report)
        grade: {variable: AESEV, levels: [MILD, MODERATE, SEVERE]}
        fisher: false

  - id: sap-dermatological-terms
    title: The preferred terms that count as dermatological, with all their events
    sap: "11.2"
    method: incidence
    dataset: adae
    where: not missing(CQ01NAM)
    terms: [AEDECOD]

  - id: deaths
    title: Adverse events with a fatal outcome
    sap: "11.3"
    method: listing
    dataset: adae
    where: AEOUT == "FATAL"
    keys: [USUBJID, AESEQ]
    columns: [TRTA, AEDECOD, ASTDT, ASTDY, AEREL]

  - id: F14-1
    title: Time to the first dermatological event
    sap: "11.2"
    method: kaplan_meier
    dataset: adtte
    time: AVAL
    event: CNSR == 0
    transform: linear
    figures: [{type: kaplan-meier, title: Free of dermatological events, x_label: Days}]
    production: $report

  - for_each:
      table:
        - {id: 14-7.01, name: Vital signs, variables: [AVAL], where: PARAMCD != "WEIGHT"}
        - id: 14-7.02
          name: Change in vital signs
          variables: [CHG]
          where: PARAMCD != "WEIGHT" and AVISITN > 0
    id: $table.id
    title: $table.name
    sap: "11.6"
    method: summary
    dataset: vital_signs
    where: $table.where
    by: [PARAMCD, ATPT, AVISITN, AVISIT]
    variables: $table.variables
    production: $report

  - id: 14-7.03
    title: Weight and its change
    sap: "11.6"
    method: summary
    dataset: vital_signs
    where: PARAMCD == "WEIGHT"
    by: [AVISITN, AVISIT]
    variables: [AVAL, CHG]
    production: $report
    accept:
      - reason: This median is -0.45, and a little nearer to 0 in binary. The study report prints -0.4.
        by: sap-parity maintainers
        within: 0.0501
        side: production
        statistics: [median]
        keys: {AVISITN: 99, variable: CHG, arm: Xanomeline High Dose}

  - defaults: {sap: "11.6", readings: [concomitant], method: incidence, terms: [CMCLAS, CMDECOD]}
    outputs:
      - id: 14-7.04
        title: Medications, whatever their dates
        dataset: cm
        sort: [alphabetical, frequency]
        sort_arms: [Placebo]
        production: $report
      - id: sap-medications
        title: Concomitant medications
        dataset: medications
        where: CONFL == "Y"
        sort: frequency
