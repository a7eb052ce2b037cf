datasets:
  adae:
    from: ae
    sap: ["4.1.1.1", "4.1.5", "4.8.1"]
    readings: [event-start, related-events]
    steps:
      - join: {dataset: dosing, columns: [TRTSDT, TRTSDTM, TRTEDT]}
      - impute_date: {text: AEENDTC, into: AENDT, bound: last, flag: AENDTF}
      # An unclear start moves up to day 1, unless the event is known to have ended before then.
      - impute_date:
          text: AESTDTC
          into: ASTDT
          bound: first
          anchor: case(not AENDT < TRTSDT, TRTSDT)
          flag: ASTDTF
      - treatment_emergent:
          unless: AENDT < TRTSDT or hours(TRTSDTM, AESTDTC, null) < 0
      - study_day: {date: ASTDT, reference: TRTSDT, into: ASTDY}
      - study_day: {date: AENDT, reference: TRTSDT, into: AENDY}
      - compute:
          RELFL: missing(AEREL) or AEREL in ("UNLIKELY", "POSSIBLE", "PROBABLE", "DEFINITE")
          DURATION: AENDT - ASTDT + 1
          START: concat(AESTDTC, case(ASTDTF == "M", "-99-99", ASTDTF == "D", "-99", null))
          END: concat(AEENDTC, case(AENDTF == "M", "-99-99", AENDTF == "D", "-99", null))

variables:
  emergent: TRTEMFL == "Y"
  related: TRTEMFL == "Y" and RELFL == "Y"
  event_categories:
    Any event: not missing(AETERM)
    Before treatment: TRTEMFL == "N"
    Serious: AESER == "Y"
    Treatment-emergent: $emergent
    Emergent and serious: $emergent and AESER == "Y"
    Emergent and severe: $emergent and AESEV == "SEVERE"
    Related: $related
    Related and severe: $related and AESEV == "SEVERE"
    Emergent, dose reduced: $emergent and AEACN == "DOSE REDUCED"
    Emergent, dose interrupted: $emergent and AEACN == "DRUG INTERRUPTED"
    Emergent, drug withdrawn: $emergent and AEACN == "DRUG WITHDRAWN"
    Related, drug withdrawn: $related and AEACN == "DRUG WITHDRAWN"
    Fatal: AEOUT == "FATAL"
    Emergent and fatal: $emergent and AEOUT == "FATAL"
    Related and fatal: $related and AEOUT == "FATAL"
  event_listings:
    - {id: all, name: All adverse events, where: not missing(AETERM)}
    - {id: serious, name: Serious adverse events, where: AESER == "Y"}
    - {id: deaths, name: Deaths, where: AEOUT == "FATAL"}
    - id: discontinued
      name: Adverse events that ended treatment or the study
      where: AEACN == "DRUG WITHDRAWN" or AEDISCON == "Y"

defaults: {sap: "4.8.1", dataset: adae, population: ss, terms: [AEBODSYS, AEDECOD], total: true}

outputs:
  - id: ae-overview
    title: Patients in each category of adverse event, with 95% Agresti-Caffo limits
    readings: [event-differences]
    method: proportion
    response: $event_categories
    responds: any
    missing: non-responder  # a patient without events is in the denominator
    interval: wilson
    difference: agresti-caffo
    contrasts: all
    confidence: 0.95
  - for_each:
      kind:
        - {id: emergent, name: Treatment-emergent events, where: $emergent}
        - {id: serious, name: Serious treatment-emergent events, where: $emergent and AESER == "Y"}
    defaults: {where: $kind.where}
    outputs:
      - id: ae-$kind.id
        title: $kind.name by organ class and term
        method: incidence
      - id: ae-$kind.id-relationship
        title: $kind.name, related (Y) or not (N)
        method: incidence
        by: [RELFL]
      - id: ae-$kind.id-severity
        title: $kind.name by greatest severity
        method: incidence
        grade: {variable: AESEV, levels: [MILD, MODERATE, SEVERE]}
  - for_each: {events: $event_listings}
    id: listing-ae-$events.id
    title: $events.name, with estimated study days flagged (D day, M month and day, Y all)
    sap: ["4.8.1", "4.1.4"]
    method: listing
    population: fas
    where: $events.where
    keys: [$patient, AESEQ]
    columns: [AETERM, AEDECOD, AEBODSYS, START, ASTDY, ASTDTF, END, AENDY, AENDTF, AESEV, AECONTRT,
              AESER, AEACN, AEREL, AEOUT, TRTEMFL]
    order: [USUBJID, ASTDT, DURATION, AEDECOD]
