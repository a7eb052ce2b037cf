# The SAP of 02PDE2019 (version 2.0, 6 November 2024), on simulated data.
format: 1
study: 02PDE2019
title: CPL500036 in acute schizophrenia, phase II (simulated data)
simulated: true
alpha: 0.10
conventions: r
strict: true
display:  # 4.1 and 4.1.4
  missing: NA
  p_value_decimals: 3
  significant_digits: 3
  extra_decimals: {mean: 1, sd: 1, se: 1, median: 0, q1: 0, q3: 0}

datasets:
  dm: data/dm.csv.xz          # everyone screened
  ie: data/ie.csv.xz          # entry criteria not met
  ex: data/ex.csv.xz          # one row a daily dose
  dv: data/dv.csv.xz
  mh: data/mh.csv.xz
  cm: data/cm.csv.xz
  ae: data/ae.csv.xz
  panss: data/panss.csv.xz    # scales: one row a visit, one column an item
  cgi: data/cgi.csv.xz
  bacs: data/bacs.csv.xz
  esrs: data/esrs.csv.xz
  cssrs: data/cssrs.csv.xz
  pc: data/pc.csv.xz
  lb: data/lb.csv.xz
  vs: data/vs.csv.xz
  eg: data/eg.csv.xz
  pe: data/pe.csv.xz
  sc: data/sc.csv.xz          # alcohol, drug, virus and pregnancy tests
  ranges: data/ranges.csv.xz  # normal ranges of vital signs and ECG intervals

treatment:
  variable: ARM
  levels: [Placebo, $doses]
  control: Placebo

populations:
  screened: {dataset: adsl}
  fas: {dataset: adsl, where: FASFL == "Y"}
  pp: {dataset: adsl, where: PPFL == "Y"}
  ss: {dataset: adsl, where: SSFL == "Y", treatment: {variable: ACTARM}}
  ps: {dataset: adsl, where: PSFL == "Y", treatment: $dose_received}
  pspc: {dataset: adsl, where: PSPCFL == "Y", treatment: $dose_received}

variables:
  doses: [CPL500036 20 mg, CPL500036 40 mg]
  dose_received: {variable: ACTARM, levels: $doses, control: CPL500036 20 mg}
  fas: {id: fas, name: full analysis set, flag: FASFL}
  pp: {id: pp, name: per-protocol set, flag: PPFL}
  ss: {id: ss, name: safety set}
  ps: {id: ps, name: pharmacokinetic set}
  pspc: {id: pspc, name: set for PK parameters}
  # 4.1.2
  statistics: [n, missing, mean, sd, median, q1, q3, min, max]
  box_statistics: [$statistics, whisker_low, whisker_high]
  # 4.1.4: every listing names the patient, the randomised arm and the analysis sets.
  patient: [USUBJID, ARM, SETS]
  visit: [VISITNUM, VISIT]
  after_dosing: [Week 1, Week 2, Week 3, Week 4, Follow-up 1, Follow-up 2]
  scheduled: not starts_with(VISIT, "Unscheduled")
  # 4.1.1.1
  study_days:
    - join: {dataset: dosing, columns: [TRTSDT]}
    - study_day: {date: ADT, reference: TRTSDT}

include:
  - readings.yaml
  - subjects.yaml
  - disposition.yaml
  - baseline.yaml
  - medications.yaml
  - pharmacokinetics.yaml
  - scores.yaml
  - efficacy.yaml
  - adverse-events.yaml
  - measurements.yaml
  - safety-scales.yaml

sections:
  "2.4": Sample size
  "3.1": Analysis sets
  "3.2": Subgroups
  "3.3": Protocol deviations
  "4.1": Significance level and rounding
  "4.1.1": Baseline values
  "4.1.1.1": Study days
  "4.1.1.2": Body mass index
  "4.1.1.3": Duration of disease
  "4.1.1.4": Duration of the current exacerbation
  "4.1.1.5": Exposure
  "4.1.1.6": Adherence
  "4.1.1.7": PANSS scores and response
  "4.1.1.7.1": Marder factors
  "4.1.1.8": CGI-S
  "4.1.1.9": CGI-I
  "4.1.1.10":
    title: BACS
    not_computed: The vendor turns raw scores into T-scores and a composite. The plan analyses those.
  "4.1.1.11": ESRS scores
  "4.1.1.12": Laboratory values beyond the limits of quantification
  "4.1.1.13": Prior and concomitant medication, defined
  "4.1.1.14": Pharmacokinetic parameters, defined
  "4.1.2": Summary tables
  "4.1.3": Plots
  "4.1.4": Listings
  "4.1.5": Missing values and partial dates
  "4.2": Disposition
  "4.3": Demographics and baseline
  "4.4": Medical history
  "4.5": Medication
  "4.6": Pharmacokinetics
  "4.7.1": Primary endpoint
  "4.7.2": Secondary endpoints
  "4.7.3": Efficacy in subgroups
  "4.8.1": Adverse events
  "4.8.2": Laboratory tests
  "4.8.3.1": Vital signs
  "4.8.3.2": Electrocardiograms
  "4.8.3.3": Physical examination
  "4.8.3.4": Neurological, eye and skin examinations
  "4.8.3.5": ESRS
  "4.8.3.6": C-SSRS
  "4.8.4": Exposure and adherence
  "4.10": Exploratory pharmacokinetics
