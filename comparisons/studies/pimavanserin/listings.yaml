# Listings and derived datasets that all three studies have; `whole` is the period that spans the study.
# Values listed as collected stand among the keys. They are still compared, since a row must have the
# same keys on both sides, and the cells are left to what the engines derive.
# The including plan gives its `event_listings`, since each SAP asks for other ones.
defaults: {method: listing, treatment: none}

outputs:
  - id: list-subjects
    title: Demographics and disposition
    sap: [$sap.demographics, $sap.disposition]
    dataset: adsl
    keys: [USUBJID, SITEID, ARM, AGE, SEX, RACE, ETHNIC, $more_demographics, CONSENTDT, TRTSDT, RFXENDTC, EOSDT, DCREASON]
    columns: [STATUS]
  - id: list-history
    title: Medical history
    sap: $sap.history
    dataset: mh
    keys: [USUBJID, MHSEQ, MHBODSYS, MHDECOD, MHTERM, MHSTDTC, MHENDTC]
    columns: [MHONGO]
  - id: list-medications
    title: Medications
    sap: $sap.medication_rules
    dataset: adcm
    keys: [USUBJID, CMSEQ, CMCAT, CMATC3, CMDECOD, CMSTDTC, CMENDTC, COVIDFL]
    columns: [PERIOD]
  - id: list-kits
    title: Study drug dispensed and returned
    sap: $sap.compliance
    dataset: ex
    keys: [USUBJID, KIT, DOSE, DISPDT, DISPENSED, RETDT]
    columns: [RETURNED]
  - for_each: {listing: $event_listings}
    id: list-events-$listing.id
    title: $listing.title
    sap: $sap.events
    dataset: adae
    readings: $rests_on.event_listings
    where: $listing.where
    allow_empty: true
    keys: [USUBJID, AESEQ, AEBODSYS, AEDECOD, AETERM, AESTDTC, AEENDTC, AESEV, AEREL, AESER,
           AEFREQ, AEACN, AEOUT, AECONTRT, COVIDFL, TRTSDT]
    columns: [RFXENDTC, AESTDY, AEENDY, TRTEMFL]
  - id: list-lab
    title: Laboratory results, flagged low, normal or high
    sap: [$sap.laboratory_listings, $sap.laboratory_rules]
    dataset: lb_results
    where: USEFL == "Y" and LBCAT != "Screen"
    keys: [$visit_keys, ADY, PARAMCD, LBSTRESC, UNIT]
    columns: [ANRIND]
  - id: list-lab-screens
    title: Pregnancy tests and drug screens
    sap: $sap.laboratory_listings
    dataset: lb_results
    where: LBCAT == "Screen"
    keys: [$visit_keys, ADY, PARAMCD]
    columns: [LBSTRESC]
  - id: list-vitals
    title: Vital signs
    sap: $sap.vital_signs
    dataset: vs_results
    keys: [$visit_keys, ADY, SOURCE, SYSBP, DIABP, PULSE, RESP, TEMP, HEIGHT, WEIGHT]
    columns: [BMI]
  - id: list-ecg
    title: ECG tracings, by whoever read them
    sap: $sap.ecg_listings
    dataset: eg
    keys: [$visit_keys, READER, TRACING, HR, PR, RR, QRS, QT, QTCB, QTCF]
    columns: [EGINTP]
  - for_each:
      kind:
        - {id: lab, data: adlb, name: laboratory value, sap: $sap.laboratory_listings}
        - {id: vitals, data: advs, name: vital sign, sap: $sap.vital_signs}
        - {id: ecg, data: adeg, name: ECG value, sap: $sap.ecg_listings}
    id: list-$kind.id-pci
    title: Every record of a subject's parameter with a PCI $kind.name
    readings: [important-value-listing]
    sap: $kind.sap
    dataset: ${kind.data}_$whole
    where: ANYPCIFL == "Y" and USEFL == "Y" and EXTREME == "N"
    keys: [$visit_keys, PARAMCD]
    columns: [AVAL, CHG, PCICRIT]
  - id: list-examination
    title: Physical examinations
    sap: $sap.examination
    dataset: pe
    keys: [$visit_keys, GENERAL, HEART, LUNGS]
    columns: [NEURO]
  - id: list-cssrs
    title: C-SSRS answers
    sap: $sap.suicidality
    dataset: cssrs_records
    keys: [$visit_keys, RECALL, SI1..SI5, SB1..SB5, NSSI]
    columns: [AVAL]
  - for_each: {form: $forms}
    id: list-$form.id
    title: $form.name, as collected and as scored
    readings: $rests_on.forms
    sap: $form.sap
    dataset: scores
    where: contains(FORMS, "$form.id")
    keys: [$visit_keys, $form.items]
    columns: $form.scores

  - id: data-events
    title: Adverse events after imputation
    sap: $sap.event_rules
    method: dataset
    dataset: adae
    keys: [USUBJID, AESEQ]
    columns: [TRTEDT, ASTDT, ASTDTF, ASTDY, AENDT, AENDY, TRTEMFL, ASEV, AREL]
