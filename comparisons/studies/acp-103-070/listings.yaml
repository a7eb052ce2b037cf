variables:
  whole: open
  more_demographics: [REGION, IQ, CAREGIVER]
  event_listings:
    - {id: all, title: All adverse events, where: []}
    - {id: serious, title: Serious adverse events, where: AESER == "Y"}
    - {id: withdrawal, title: Emergent events that ended treatment, where: [TRTEMFL == "Y", $withdrawn]}
    - {id: deaths, title: Fatal adverse events, where: AEOUT == "FATAL"}
    - {id: related, title: Related emergent events, where: TRTEMFL == "Y" and AREL == "RELATED"}
    - {id: covid, title: Events related to COVID-19, where: COVIDFL == "Y"}
  forms:
    - {id: abc, name: ABC, sap: "5.2.1", items: [ABC01..ABC58], scores: [ABCI, ABCL, ABCS, ABCH, ABCSP]}
    - {id: cgi, name: CGI, sap: ["5.2.2", "5.2.3"], items: [], scores: [CGIS, CGII]}
    - {id: rbs, name: RBS-R, sap: "5.2.4", items: [RBS01..RBS43], scores: [RBSSTER, RBSSELF, RBSCOMP, RBSRIT, RBSSAME, RBSREST, RBS]}
    - {id: vabs, name: VABS socialization, sap: "5.2.5", items: [VABS001..VABS112], scores: [VABS]}
    - {id: cgsq, name: CGSQ, sap: "5.2.6", items: [CGSQ01..CGSQ21], scores: [CGSQOBJ, CGSQINT, CGSQEXT, CGSQ]}
    - {id: esrs, name: ESRS-A, sap: "5.2.9", items: [ESRS01..ESRS24, ESRSCGI1..ESRSCGI4],
       scores: [ESRSPARK, ESRSDYSK, ESRSDYST, ESRSAKAT, ESRS]}
    - {id: syncope, name: Syncope and somnolence, sap: "14.5.3", items: [], scores: [SYNCOPE, SOMNOLENCE]}

defaults: {method: listing, treatment: none}

outputs:
  - {id: enrolment, title: Sites and subjects enrolled, sap: "6", dataset: enrolment, keys: [AREA], columns: [SITES, ENROLLED]}
  - defaults: {sap: "6", dataset: adsl, keys: [USUBJID]}
    outputs:
      - {id: list-exclusions, title: Subjects left out of the safety set, where: SAFFL == "N", columns: [COHORT, EXCLUDED]}
      - id: list-discontinuations
        title: Reasons for leaving early
        where: STATUS == "DISCONTINUED"
        columns: [COHORT, RFXENDTC, EOSDT, DCREASON, COVIDFL]
  - defaults: {sap: "7", dataset: dv, keys: [USUBJID, DVSEQ], columns: [DVDT, DVCAT, DVCLASS, COVIDFL]}
    outputs:
      - {id: list-deviations, title: All deviations}
      - {id: list-deviations-covid, title: Deviations related to COVID-19, where: COVIDFL == "Y"}
  - include: ../pimavanserin/listings.yaml
  - id: list-lab-local
    title: Local laboratory results and their normalised values
    sap: "14.2"
    dataset: lb_results
    where: SOURCE == "Local" and LBCAT != "Screen"
    keys: [$visit_keys, PARAMCD, LBSTRESC, LOCALLO, LOCALHI]
    columns: [AVAL]
  - id: list-egfr
    title: Estimated glomerular filtration rate at baseline
    sap: "21.1"
    dataset: kidney_function
    keys: [USUBJID]
    columns: [HEIGHTBL, AVAL, EGFR, LOWFL]
  - {id: list-tanner, title: Tanner stages, sap: "5.2.8", dataset: adtanner, keys: [$visit_keys, PARAMCD], columns: [AVAL]}

  - defaults: {method: dataset}
    outputs:
      - id: data-subjects
        title: Derived subject-level data
        sap: ["4", "5.4.1", "10.1.1", "10.1.2", "10.2"]
        dataset: adsl
        keys: [USUBJID]
        columns: [SAFFL, RFXENDTC, EXPECTDT, TRTEDT, DURATION, BOTHDUR, CUMDOSE, AVGDOSE, LASTDOSE, COMPLIANCE]
      - for_each: {view: [$main, $exploratory]}
        id: data-abci-$view.id
        title: ABC irritability records with their visit, selection and change ($view.label)
        sap: ["5.1.1", "5.3"]
        dataset: adqs_$view.period
        where: PARAMCD == "ABCI"
        keys: [USUBJID, VISDT, VISITNUM, AVISIT]
        columns: [ANL01FL, CHG]
      - id: data-ecg-readings
        title: ECG interpretations, with the one chosen for each visit
        sap: "5.3"
        dataset: adeg_open
        where: PARAMCD == "INTP" and EXTREME == "N"
        keys: [USUBJID, VISDT, VISITNUM, AVISIT]
        columns: [AVALC, ANL01FL, PCIFL]
