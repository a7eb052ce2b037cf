# What the study report prints for those of our names that cannot be worked out from the data.
labels:
  DURDIS: [Duration of disease]
  DURDSGR1: [Duration of disease]
  EDUCLVL: [Years of education]
  ORIGIN: [Race (Origin)]
  AVGDD: [Average daily dose]
  CUMDOSE: [Cumulative dose at end of study]
  MCHC: [Ery. mean corpuscular HB concentration]
  n: [nc]
  14-4.01: [Safety Population]
  14-4.01-completers: [Completers at Week 24]
  # Table 14-3.11 names Week 24 in its title, but prints the average over the visits.
  visit=Average: [Repeated Measures Analysis]
  # From the footnote of Table 14-3.13.
  row-mean-scores: [Overall comparison of treatments]

pass_over:
  - table: 14-3.10
    lacks: {variable: BASE, AVISITN: 0}
    reason: The baseline line does not print the baseline's mean and SD a second time.
  - table: 14-1.02
    lacks: {statistic: p_value}
    reason: The report tests only completion, adverse events and lack of efficacy.
