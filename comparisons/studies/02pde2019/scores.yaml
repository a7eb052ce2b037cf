# Efficacy scores and responses. A score with a missing item is missing, since 4.1.5 imputes none.
variables:
  panss_scores:
    - {code: POS, items: [P1..P7]}
    - {code: NEG, items: [N1..N7]}
    - {code: GEN, items: [G1..G16]}
    - {code: TOTAL, items: [P1..P7, N1..N7, G1..G16]}
    - {code: ANERGIA, items: [N1, N2, G7, G10]}
    - {code: THOUGHT, items: [P2, P3, P5, G9]}
    - {code: ACTIVATION, items: [P4, G4, G5]}
    - {code: PARANOID, items: [P6, P7, G8]}
    - {code: DEPRESSION, items: [G1, G2, G3, G6]}
    - {code: SUPPLEMENT, items: [P4, P7, G6, S1, S2, S3]}
    - {code: MPOS, items: [P1, P3, P5, P6, N7, G1, G9, G12]}
    - {code: MNEG, items: [N1, N2, N3, N4, N6, G7, G16]}
    - {code: MDIS, items: [P2, N5, G5, G10, G11, G13, G15]}
    - {code: MHOS, items: [P4, P7, G8, G14]}
    - {code: MANX, items: [G2, G3, G4, G6]}
  panss_endpoints: [POS, NEG, GEN, TOTAL, MPOS, MNEG, MDIS, MHOS, MANX]
  bacs_scores: [VERBMEM, DIGITSEQ, TOKEN, FLUENCY, SYMBOL, TOWER, BACS]
  weekly: VISIT in ("Week 1", "Week 2", "Week 3", "Week 4")

datasets:
  adpanss:
    from: panss
    sap: ["4.1.1.7", "4.1.1.7.1"]
    readings: [missing-item, no-baseline]
    steps:
      - for_each: {score: $panss_scores}
        score: {into: $score.code, items: $score.items, range: [1, 7]}
      - compute: {COMPOSITE: POS - NEG}
      - categorize: {variable: TOTAL, into: ACTIVITY, categories: {Low: "< 95", High: ">= 95"}}
      - baseline: {value: TOTAL, where: VISIT == "Baseline", order: [VISITNUM], post: VISITNUM > 2,
                   offset: 30}
      - compute:
          RESPONSE: case(PCHG <= -30, "Y", PCHG > -30, "N")

  adcgi:
    from: cgi
    sap: ["4.1.1.8", "4.1.1.9"]
    steps:
      - compute:
          RESPONSE: case(CGII <= 2, "Y", CGII > 2, "N")

  cgi_scores: {from: cgi, steps: [pivot_longer: {columns: [CGIS, CGII]}]}
  bacs_scores:
    from: bacs
    steps:
      - rename: {BACS: COMPOSITE}
      - pivot_longer: {columns: $bacs_scores}
      - compute:
          TASKFL: case(PARAMCD != "BACS", "Y")  # the six tasks are described at baseline only

  # One row a patient, score and visit. Visits are taken as named, without windows.
  adeff:
    from: adpanss
    sap: ["4.1.1", "4.1.1.8", "4.1.1.9", "4.1.1.10"]
    steps:
      - keep: [USUBJID, $visit, QSDT, RATER, $panss_endpoints]
      - pivot_longer: {columns: $panss_endpoints}
      - append: {dataset: cgi_scores}
      - append: {dataset: bacs_scores}
      - baseline: {where: VISIT == "Baseline", order: [VISITNUM], within: [PARAMCD],
                   post: VISITNUM > 2}
      - compute:
          CHG: if(PARAMCD == "CGII", AVAL, CHG)  # CGI-I is itself a rating of change
          ANLFL: (VISIT == "Day 1" or $weekly) and missing(TASKFL)

  panss_ever:
    from: adpanss
    sap: "4.7.2"
    steps: &at_any_week
      - filter: $weekly and not missing(RESPONSE)
      - aggregate:
          columns: {RESPONSE: any(RESPONSE == "Y")}
  cgi_ever: {from: adcgi, sap: "4.7.2", steps: *at_any_week}

  # Every randomised patient. One without an assessment did not respond.
  panss_ever_imputed:
    from: adsl
    sap: "4.1.5"
    steps:
      - join: {dataset: panss_ever, columns: [RESPONSE]}
      - compute: {RESPONSE: 'coalesce(RESPONSE, "N")'}
  cgi_ever_imputed:
    from: adsl
    sap: "4.1.5"
    steps:
      - join: {dataset: cgi_ever, columns: [RESPONSE]}
      - compute: {RESPONSE: 'coalesce(RESPONSE, "N")'}

  panss_listing:
    from: adpanss
    sap: "4.1.1.1"
    steps: [rename: {ADT: QSDT}, $study_days]

outputs:
  - id: listing-panss
    title: PANSS scores and response
    readings: [panss-response, no-day-zero]
    sap: ["4.1.1.7", "4.1.1.7.1", "4.1.1.1", "4.1.4"]
    method: listing
    dataset: panss_listing
    population: fas
    keys: [$patient, $visit, ADT, ADY]
    columns: [$panss_endpoints, COMPOSITE, ANERGIA, THOUGHT, ACTIVATION, PARANOID, DEPRESSION,
              SUPPLEMENT, PCHG, RESPONSE]
  - id: data-panss-baseline
    title: The baseline PANSS total, which a record with a missing item does not give
    sap: "4.1.1"
    method: dataset
    dataset: adpanss
    treatment: none
    where: VISIT == "Baseline"
    keys: [USUBJID]
    columns: [TOTAL, ABLFL, BASE]
  - id: data-adeff
    title: Changes from baseline in the primary score, CGI and BACS
    sap: ["4.1.1", "4.1.1.8", "4.1.1.9", "4.1.1.10"]
    method: dataset
    dataset: adeff
    treatment: none
    where: PARAMCD in ("POS", "CGIS", "CGII", "BACS") and VISITNUM > 2
    keys: [USUBJID, PARAMCD, VISITNUM, ANLFL]
    columns: [CHG]
