# How this plan reads what the SAP leaves unclear.
readings:
  power: >-
    SAP 2.4 says that 50 a group give 80% power. They give 79.9%. The output shows that 51 reach 80%, or 57 with
    10% dropout. A second statement gives the size if the two doses were adjusted for.
  analysis-sets: >-
    Completing treatment (SAP 3.1) means 28 days from the first dose to the last. An evaluable PK parameter is a
    Cmax in a profile that is not excluded. Placebo is not assayed.
  dosing-deviation: >-
    Dosing departs substantially from the schedule (SAP 3.3) if the treatment is the wrong one, or if a
    completer took fewer than 23 full doses. This and a missing PANSS total are computed. Other deviations come
    classed in the data.
  no-baseline: >-
    If the assessment that SAP 4.1.1 names as baseline is missing, there is no baseline. An earlier value does
    not stand in.
  no-day-zero: >-
    The schedule has a Day 0, but the formula of SAP 4.1.1.1 has none. The formula decides, so the visit on "Day
    -1" is listed as study day -2.
  compliers: >-
    A patient who stops early also needs 23 full doses to be a complier (SAP 4.1.1.6). Their adherence counts
    the days up to leaving the study, at most 28.
  missing-item: >-
    A missing item makes every score that holds it missing (SAP 4.1.1.7 and 4.1.1.11).
  panss-response: >-
    The percent change in the PANSS total divides by the baseline minus 30 (SAP 4.1.1.7). A fall of exactly 30%
    is a response.
  esrs-parts: >-
    SAP 4.1.1.11 does not say how the 41 ESRS items fall into parts. The parts have 7, 17, 10 and 7.
    Bucco-labial movements keep their own grid in Table 3.
  medication-periods: >-
    A medication begun after the last dose is listed, and is neither prior nor concomitant (SAP 4.1.1.13). On
    day 1 the time of day decides, where it is known.
  terminal-phase: >-
    The half-life is 0.693/Kel as SAP 4.1.1.14 has it, and not ln 2/Kel. Kel comes from the best fit by adjusted
    R-squared among the points after the first peak.
  troughs: >-
    A trough (SAP 4.1.1.14) is every pre-dose sample after day 1, and every 24-hour sample. With extensive
    sampling, the 24-hour sample of day 1 is shown as the pre-dose sample of day 2.
  missing-values: >-
    The number of missing values (SAP 4.1.2) counts the patients of the analysis set who have no value, with or
    without a record. At early termination, it therefore counts everyone who had no such visit. By rater, it
    counts records without a value.
  plots: >-
    SAP 4.1.3 chooses box plots or means by the look of a Q-Q plot. Laboratory tests, the ECG and the ESRS get
    box plots with outliers, which are drawn from the listings by randomised arm. Vital signs get means with SD.
  event-start: >-
    The record rules out day 1 as an event's start (SAP 4.1.5) if the event ended before day 1, or if its
    partial start date lies wholly before. The event is then pre-treatment.
  study-month: >-
    A study month (SAP 4.2) is 30.4375 days, counted from day 1. A patient who was never dosed left in month 1.
  lost-pre-dose-sample: >-
    If the pre-dose sample of day 7 is lost, the areas start from the lowest value of the interval, as in
    WinNonlin, which the SAP names. There is no trough.
  very-low-profile: >-
    A very low profile (SAP 4.6) is compared with the other patients who have the same dose, day and sampling
    group.
  below-limit-in-tables: >-
    The four rules of SAP 4.6 for values below quantification apply to the tables of concentrations too.
  nominal-visits: >-
    TIMEPOINT and VISIT in SAP 4.7.1 are one variable, the nominal visit. Unscheduled and early-termination
    visits are not analysed.
  mmrm-defaults: >-
    SAP 4.7.1 leaves the degrees of freedom and the weights of LS means to the packages that it names:
    Satterthwaite's, and equal weights. The covariance is unstructured, then AR(1), then compound symmetry. "The
    same approach" in 4.7.2 gives each secondary score the residual plots too.
  site-pooling: >-
    Sites with under five patients form one pool (SAP 4.7.1), afresh for each analysis set and subgroup.
  imputation: >-
    SAP 4.7.1 gives no method or size for the imputation. It is missing at random, with approximate Bayesian
    draws from the MMRM, and then an ANCOVA at each visit with observed margins. There are 20 imputations, which
    is rbmi's default.
    A patient without a baseline is left out, since SAP 4.1.5 imputes none.
  cgii-score: >-
    SAP 4.7.2 lists the CGI-I as binary, yet calls it a score. It is analysed as both, and the score's model
    adjusts for the baseline CGI-S.
  bacs-endpoint: >-
    The BACS endpoint (SAP 4.7.2) is the composite.
  proportion-test: >-
    The proportion test of SAP 4.7.2 is R's prop.test, with its continuity correction. Each arm's limits are
    Wilson's. All efficacy limits are 90%.
  logistic-model: >-
    In the logistic regression, sites are pooled into countries, as SAP 4.7.2 allows. "Any time" is weeks 1 to
    4. With non-responder imputation, a patient who has no assessment in those weeks did not respond.
  no-sex-term: >-
    SAP 4.7.3 drops sex from the models of men and women, but no model has it.
  related-events: >-
    An "unlikely" or missing relationship counts as related (SAP 4.8.1).
  event-differences: >-
    SAP 4.8.1 compares events between treatments, so each pair of arms is compared. The Agresti-Caffo limits are
    95%.
  scheduled-visits: >-
    The shift tables of SAP 4.8.2 and 4.8.3 compare baseline with "all post-baseline values". They do so at each
    scheduled visit and at early termination. Unscheduled visits are only listed.
  laboratory-flags: >-
    A laboratory value on a normal limit is normal (SAP 4.8.2). A dipstick result is normal only when it is
    negative.
  blood-pressure: >-
    The one category for both blood pressures (SAP 4.8.3.1) is high if either is high, and otherwise low if
    either is low.
  abnormal-vital-signs: >-
    The listing that flags abnormal vital signs (SAP 4.8.3.1) holds the abnormal values only.
  cssrs-baseline: >-
    The baseline "for past 6 months" of SAP 4.8.3.6 is the worse of screening, which covers those months, and
    Day -1.
  exploratory-pk: >-
    SAP 4.10 gives no methods. Steady state is shown by each trough over the one before. Linearity is the
    difference between doses in log Cmax and log AUC per dose. Variability is the CV within patients, from log
    AUC on the two days.
