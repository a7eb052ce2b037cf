format: 1
study: ACP-103-070
title: Open-label extension of pimavanserin in children with autism (SAP version 1.0)
simulated: true
subject: USUBJID
alpha: 0.05
conventions: sas
strict: true
display: {max_decimals: 4}
# Everyone takes pimavanserin. The cohorts are the arms of the earlier study, ACP-103-069.
treatment: {variable: COHORT, levels: [Placebo, Low dose, High dose], control: Placebo}

include:
  - readings.yaml
  - derivations.yaml
  - criteria.yaml
  - ../pimavanserin/esrs.yaml
  - ../pimavanserin/records.yaml
  - {file: ../pimavanserin/period.yaml, with: {period: $open_label}}
  - {file: ../pimavanserin/period.yaml, with: {period: $both_studies}}

datasets:
  dm: data/dm.csv.xz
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
  tanner: data/tanner.csv.xz
  qs: data/qs.csv.xz
  cssrs: data/cssrs.csv.xz

populations:
  enrolled: {dataset: adsl}
  safety: {dataset: adsl, where: SAFFL == "Y"}

sections:
  "3.5": Sample size
  "3.6": COVID-19
  "4": Analysis set
  "5.1.1": Change from two baselines
  "5.2.1": ABC
  "5.2.2": CGI-S
  "5.2.3": CGI-I
  "5.2.4": RBS-R
  "5.2.5": VABS socialization
  "5.2.5 norms":
    title: VABS subdomain and standard scores
    not_computed: The SAP gives neither the items of the subdomains nor the publisher's norms.
  "5.2.6": CGSQ
  "5.2.7": C-SSRS
  "5.2.8": Tanner stage
  "5.2.9": ESRS-A
  "5.3": Study day, windows and ties
  "5.4.1": Incomplete last dose date
  "5.4.2": Incomplete medication dates
  "5.4.3": Incomplete event dates
  "5.4.4": Missing severity
  "5.4.5": Missing relationship
  "5.5": Laboratory values given as text
  "6": Disposition
  "7": Deviations
  "8.1": Demographics
  "8.2": Disease characteristics
  "9": Medical history
  "10.1.1": Open-label exposure
  "10.1.2": Exposure across both studies
  "10.2": Compliance
  "11": Medications
  "12.1": Efficacy endpoints
  "12.5": Subgroups
  "13.1": Continuous endpoints
  "13.2": Responders
  "14.1": Adverse events
  "14.2": Local laboratory values
  "14.2.1.1": Laboratory values and changes
  "14.2.1.2": Laboratory shifts
  "14.2.1.3": PCI laboratory values
  "14.3": Vital signs
  "14.4": ECG
  "14.5.1": Physical examination
  "14.5.2": Tanner stage by visit
  "14.5.3": Syncope and somnolence
  "14.6.1": C-SSRS analysis
  "14.6.2": ESRS-A analysis
  "17":
    title: Safety monitoring board
    not_computed: The board reviews the same safety summaries on interim data, which we do not have.
  "21.1": Kidney function at entry

variables:
  # The section that each shared derivation and output implements.
  sap:
    last_dose: "5.4.1"
    windows: "5.3"
    event_rules: ["5.4.3", "5.4.4", "5.4.5", "14.1"]
    medication_rules: ["11", "5.4.2"]
    laboratory_rules: ["5.5", "14.2"]
    disposition: "6"
    demographics: "8.1"
    history: "9"
    medications: "11"
    compliance: "10.2"
    events: "14.1"
    laboratory: "14.2.1.1"
    laboratory_shifts: "14.2.1.2"
    laboratory_pci: "14.2.1.3"
    laboratory_listings: ["14.2.1.1", "14.2.1.3"]
    vital_signs: "14.3"
    qtcf: "14.4"
    ecg: "14.4"
    ecg_pci: "14.4"
    interpretation: "14.4"
    ecg_listings: "14.4"
    examination: "14.5.1"
    suicidality: ["14.6.1", "5.2.7"]
  # This plan's readings behind each shared derivation and output.
  rests_on:
    last_dose: expected-last-dose
    events: []
    event_listings: []
    windows: [categorical-values, scheduled-first]
    laboratory: [laboratory-visits, local-dipstick]
    laboratory_pci: laboratory-criteria
    vital_sign_pci: []
    ecg: tracings
    ecg_pci: strict-qtc-limits
    qtcf: []
    forms: subscale-items

  # Section 5.1.1: the main and the exploratory baseline.
  main: {id: open-label, label: from the open-label baseline, period: open, readings: []}
  exploratory: {id: both-studies, label: from the earlier study's baseline, period: both, readings: earlier-visits}

defaults:
  statistics: [n, mean, se, sd, median, min, max]
  total: true

outputs:
  - id: rule-of-three
    title: Upper limit for the rate of an event that none of 193 subjects has
    sap: "3.5"
    method: power
    statements: [{label: Unobserved event, test: rule-of-three, n: 193}]
  - defaults: {population: safety}
    outputs:
      - include: background.yaml
      - include: efficacy.yaml
      - include: safety.yaml
  - include: listings.yaml
