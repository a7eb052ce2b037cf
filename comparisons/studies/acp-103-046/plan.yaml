format: 1
study: ACP-103-046
title: Safety of pimavanserin in neurodegenerative disease (SAP version 4.0)
simulated: true
subject: USUBJID
alpha: 0.05
conventions: sas
strict: true
treatment: {variable: TRTP, levels: [Placebo, Pimavanserin], control: Placebo}

include:
  - readings.yaml
  - derivations.yaml
  - ../pimavanserin/adult_criteria.yaml
  - ../pimavanserin/esrs.yaml
  - ../pimavanserin/records.yaml
  - ../pimavanserin/screening.yaml
  - {file: ../pimavanserin/period.yaml, with: {period: {id: all, steps: []}}}

datasets:
  dm: data/dm.csv.xz
  ie: data/ie.csv.xz
  sv: data/sv.csv.xz
  dv: data/dv.csv.xz
  mh: data/mh.csv.xz
  cm: data/cm.csv.xz
  ex: data/ex.csv.xz
  ae: data/ae.csv.xz
  lb: data/lb.csv.xz
  ranges: data/ranges.csv.xz
  vs: data/vs.csv.xz
  eg: data/eg.csv.xz
  pe: data/pe.csv.xz
  qs: data/qs.csv.xz
  cssrs: data/cssrs.csv.xz
  gcas: data/gcas.csv.xz

populations:
  randomised: {dataset: adsl}
  safety: {dataset: adsl, where: SAFFL == "Y", treatment: {variable: TRTA}}
  full: {dataset: adsl, where: FASFL == "Y"}

sections:
  "3.5": Sample size
  "3.6": COVID-19
  "3.7": Data affected by the conflict in Ukraine
  "4": Analysis sets
  "5": All data are listed
  "5.1": Decimals
  "5.2.1": NPI
  "5.2.2": CGI-S
  "5.2.3": CGI-I
  "5.2.4": EQ-5D-5L
  "5.2.5": SDI
  "5.2.6": C-SSRS
  "5.2.7": GCAS
  "5.2.8": ESRS-A
  "5.2.9": MMSE
  "5.3": Baseline and visit windows
  "5.4.1": Incomplete last dose date
  "5.4.2": Incomplete medication dates
  "5.4.3": Incomplete event dates
  "5.4.4": Missing severity
  "5.4.5": Missing relationship
  "5.4.6": Laboratory values given as text
  "6": Disposition
  "7": Deviations and missed visits
  "8.1": Demographics
  "8.2": Disease characteristics
  "8.3": NPI at baseline
  "9": Medical history
  "10": Medications
  "10.4": Medications and COVID-19
  "11.1": Exposure
  "11.2": Compliance
  "12.2": Covariates
  "12.3": Last observation carried forward
  "12.5": Subgroups
  "13.1": Descriptive efficacy
  "13.2": Repeated-measures model
  "13.3": Analysis of covariance
  "13.4.1": CGI-S analysis
  "13.4.2.1": CGI-I model
  "13.4.2.2": CGI-I responders
  "13.4.3": SDI analysis
  "13.4.4.1": EQ-5D-5L visual analogue scale
  "13.4.4.2": EQ-5D-5L dimensions and Pareto classes
  "14.1": Treatment-emergent events
  "14.1.1": Primary safety analyses
  "14.1.2": Adverse events and COVID-19
  "14.2.1": ESRS-A analysis
  "14.2.2": MMSE analysis
  "14.3.1": Central and local laboratories
  "14.3.5.1": Laboratory values and changes
  "14.3.5.2": Laboratory shifts
  "14.3.5.3": PCI laboratory values
  "14.3.5.4": Laboratory listings
  "14.3.6": Vital signs
  "14.3.7.1": QTcF categories
  "14.3.7.2.1": ECG values and changes
  "14.3.7.2.2": PCI ECG values
  "14.3.7.2.3": ECG interpretation
  "14.3.7.2.4": ECG listings
  "14.3.8": Physical examination
  "14.3.9.1": C-SSRS analysis
  "14.3.9.2": GCAS analysis
  "16.1": {title: Further interim analyses, not_computed: "The SAP leaves their content to each regulatory submission."}
  "16.2": Subjects of the first interim analysis
  "17":
    title: Safety monitoring board
    not_computed: The board reviews the same safety summaries on interim data, which we do not have.

variables:
  # The section that each shared derivation and output implements.
  sap:
    last_dose: "5.4.1"
    windows: "5.3"
    event_rules: ["5.4.3", "5.4.4", "5.4.5", "14.1"]
    medication_rules: ["10", "5.4.2"]
    laboratory_rules: ["5.4.6", "14.3.1"]
    disposition: "6"
    demographics: "8.1"
    history: "9"
    medications: "10"
    compliance: "11.2"
    events: "14.1.1"
    laboratory: "14.3.5.1"
    laboratory_shifts: "14.3.5.2"
    laboratory_pci: "14.3.5.3"
    laboratory_listings: "14.3.5.4"
    vital_signs: "14.3.6"
    qtcf: "14.3.7.1"
    ecg: "14.3.7.2.1"
    ecg_pci: "14.3.7.2.2"
    interpretation: "14.3.7.2.3"
    ecg_listings: "14.3.7.2.4"
    examination: "14.3.8"
    suicidality: ["14.3.9.1", "5.2.6"]
  # This plan's readings behind each shared derivation and output.
  rests_on:
    last_dose: expected-last-dose
    events: before-the-extension
    event_listings: extension-events
    windows: never-dosed
    laboratory: []
    laboratory_pci: all-values-by-visit
    vital_sign_pci: vital-sign-criteria
    ecg: worst-tracing
    ecg_pci: strict-qtc-limits
    qtcf: top-qtcf-categories
    forms: esrs-subscales

defaults:
  statistics: [n, mean, se, sd, median, min, max]

outputs:
  - id: chance-of-an-event
    title: Chance that an arm of 375 shows an event at least once
    sap: "3.5"
    method: power
    statements:
      - {label: Incidence 1.0%, test: at-least-one, n: 375, incidence: 0.01}
      - {label: Incidence 1.5%, test: at-least-one, n: 375, incidence: 0.015}
      - {label: Incidence 2.0%, test: at-least-one, n: 375, incidence: 0.02}

  # Section 3.7: every table twice. Those of disposition, efficacy and adverse events cite it.
  - for_each:
      run:
        - {id: all, label: all data, subjects: [], sap: [], readings: []}
        - {id: no-ukraine, label: without affected Ukraine data, subjects: UKRFL == "N", sap: "3.7", readings: ukraine}
    defaults: {subgroup: $run.subjects, readings: $run.readings}
    outputs:
      - include: background.yaml
      - include: efficacy.yaml
      - include: safety.yaml

  - include: listings.yaml
