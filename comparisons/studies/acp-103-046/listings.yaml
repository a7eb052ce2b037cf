variables:
  whole: all
  more_demographics: [REGION, LIVING, CAREGIVER, DISEASE, DEMENTIA, DIAGDT, NPSDT, IA1FL, UKRFL]
  before_the_extension: not ASTDT >= OLSTDT
  event_listings:
    - {id: all, title: All adverse events, where: $before_the_extension}
    - {id: serious, title: Serious adverse events, where: [$before_the_extension, AESER == "Y"]}
    - {id: withdrawal, title: Adverse events that ended treatment or the study, where: [$before_the_extension, $withdrawn]}
    - {id: deaths, title: Fatal adverse events, where: [$before_the_extension, AEOUT == "FATAL"]}
  forms:
    - id: npi
      name: NPI
      sap: "5.2.1"
      items: [NPIA_FREQ, NPIA_SEV, NPIB_FREQ, NPIB_SEV, NPIC_FREQ, NPIC_SEV, NPID_FREQ, NPID_SEV,
              NPIE_FREQ, NPIE_SEV, NPIF_FREQ, NPIF_SEV, NPIG_FREQ, NPIG_SEV, NPIH_FREQ, NPIH_SEV,
              NPII_FREQ, NPII_SEV, NPIJ_FREQ, NPIJ_SEV, NPIK_FREQ, NPIK_SEV, NPIL_FREQ, NPIL_SEV,
              DISTRESS01..DISTRESS12]
      scores: $npi
    - {id: cgi, name: CGI, sap: ["5.2.2", "5.2.3"], items: [CGII], scores: [CGIS]}
    - {id: eq5d, name: EQ-5D-5L, sap: "5.2.4", items: [EQ1..EQ5, EQVAS], scores: [EQSTATE]}
    - {id: sdi, name: SDI, sap: "5.2.5", items: [SDIF1..SDIF7, SDIS1..SDIS7, SDID1..SDID7], scores: [SDI]}
    - {id: esrs, name: ESRS-A, sap: ["5.2.8", "14.2.1"], items: [ESRS01..ESRS24, ESRSCGI1..ESRSCGI4],
       scores: [ESRSPARK, ESRSDYSK, ESRSDYST, ESRSAKAT, ESRS]}
    - {id: mmse, name: MMSE, sap: ["5.2.9", "14.2.2"], items: [MMSE01..MMSE30, MMSERAW], scores: [MMSE]}

defaults: {method: listing, treatment: none}

outputs:
  - id: screening
    title: Sites, screenings and people screened
    sap: "6"
    dataset: screening
    keys: [DATA]
    columns: [SITES, RANDOMISING, SCREENED, PEOPLE, RANDOMISED]
  - id: list-exclusions
    title: Subjects left out of an analysis set
    sap: ["6", "4"]
    dataset: adsl
    where: not missing(EXCLUDED)
    keys: [USUBJID]
    columns: [TRTP, SAFFL, FASFL, EXCLUDED]
  - for_each:
      listing:
        - {id: major, title: Major deviations, where: DVCLASS == "MAJOR"}
        - {id: major-covid, title: Major deviations related to COVID-19, where: DVCLASS == "MAJOR" and COVIDFL == "Y"}
        - {id: major-not-covid, title: Major deviations unrelated to COVID-19, where: DVCLASS == "MAJOR" and not COVIDFL == "Y"}
        - {id: minor-covid, title: Minor deviations related to COVID-19, where: DVCLASS == "MINOR" and COVIDFL == "Y"}
        - {id: minor-not-covid, title: Minor deviations unrelated to COVID-19, where: DVCLASS == "MINOR" and not COVIDFL == "Y"}
    id: list-deviations-$listing.id
    title: $listing.title
    sap: "7"
    dataset: dv
    where: $listing.where
    keys: [USUBJID, DVSEQ, DVDT]
    columns: [DVCAT]
  - id: list-visits
    title: Expected visits, and whether each was missed
    sap: "5"
    readings: [expected-visits]
    dataset: sv
    keys: [USUBJID, VISIT]
    columns: [MISSED]
  - include: ../pimavanserin/listings.yaml
  - id: list-lab-local
    title: Results from local laboratories
    sap: ["14.3.1", "14.3.5.4"]
    dataset: lb_results
    where: USEFL == "N"
    keys: [$visit_keys, ADY, PARAMCD, LBSTRESC, UNIT, A1LO, A1HI]
    columns: [ANRIND]
  - for_each:
      kind:
        - {id: lab-local, data: adlb_all, sap: "14.3.5.4", title: PCI results from local laboratories}
        - {id: vitals-off-site, data: advs_all, sap: "14.3.6", title: PCI vital signs not taken by site staff}
    id: list-$kind.id-pci
    title: $kind.title
    sap: $kind.sap
    dataset: $kind.data
    where: ANYPCIFL == "Y" and USEFL == "N"
    keys: [$visit_keys, PARAMCD]
    columns: [AVAL, CHG, PCICRIT]
  - id: list-gcas
    title: GCAS ratings by subject, caregiver and clinician
    sap: ["5.2.7", "14.3.9.2"]
    dataset: adgcas
    keys: [$visit_keys, RECALL, SELF, PARTNER]
    columns: [CLINICIAN]

  - defaults: {method: dataset}
    outputs:
      - id: data-subjects
        title: Derived subject-level data
        sap: ["4", "5.4.1", "11.1", "11.2"]
        dataset: adsl
        keys: [USUBJID, RFXENDTC]
        columns: [FASFL, TRTEDT, COMPLIANCE, ANTIDEM, PSYCHOSIS]
      - id: data-cgis
        title: CGI-S records with their visit, selection and change
        sap: "5.3"
        dataset: adqs_all
        where: PARAMCD == "CGIS"
        keys: [USUBJID, VISDT, VISITNUM, AVISIT, ANL01FL]
        columns: [CHG]
