# Cox, count, GEE, t and rank methods in the R engine.
- name: r-efron-for-breslow
  error: Tied times get Efron's rule, which is coxph's default.
  part: method cox
  file: r_reference/R/outputs/cox.R
  old: 'ties = ties,'
  new: 'ties = "efron",'
  study: further_methods
  fails: cox
  spares: t-test

- name: r-cox-unstratified
  error: The strata are left out of the Cox model.
  part: method cox
  file: r_reference/R/outputs/cox.R
  old: 'group_index(rows, strata)'
  new: 'group_index(rows, character())'
  study: further_methods
  fails: cox
  spares: t-test

- name: r-cox-models-censoring
  error: The censored rows are taken for the events.
  part: method cox
  file: r_reference/R/outputs/cox.R
  old: 'else survival::Surv(end, event)'
  new: 'else survival::Surv(end, !event)'
  study: further_methods
  fails: cox
  spares: t-test

- name: r-offset-plus-one
  error: The offset adds 1 to the exposure, as if to guard against the log of 0.
  part: method count_regression
  file: r_reference/R/outputs/count_regression.R
  old: 'log(observed$exposure)'
  new: 'log1p(observed$exposure)'
  study: further_methods
  fails: counts
  spares: t-test

- name: r-rate-at-mean-exposure
  error: Rates are given at the mean log exposure, which is emmeans' default.
  part: method count_regression
  file: r_reference/R/outputs/count_regression.R
  old: 'offset = log(options[["per"]]), '
  new: ''
  study: further_methods
  fails: counts
  spares: t-test

- name: r-expected-information
  error: Standard errors are glm.nb's, which take the dispersion as known.
  part: method count_regression
  file: r_reference/R/inference/count_models.R
  old: 'options[["information"]] == "observed"'
  new: 'FALSE'
  study: further_methods
  fails: counts
  spares: t-test

- name: r-skewed-rate-limits
  error: Score limits get the correction for skewness, which is ratesci's default.
  part: method incidence
  file: r_reference/R/inference/rates.R
  old: 'skew = FALSE'
  new: 'skew = TRUE'
  study: further_methods
  fails: rates
  spares: t-test

- name: r-latest-onset
  error: A subject is at risk until their last event, not their first.
  part: method incidence
  file: r_reference/R/inference/exposure.R
  old: 'order(until)'
  new: 'order(-until)'
  study: further_methods
  fails: rates
  spares: t-test

- name: r-welch-for-pooled
  error: The t-test is Welch's, which is t.test's default.
  part: method t_test
  file: r_reference/R/outputs/t_test.R
  old: 'var.equal = pooled, '
  new: ''
  study: further_methods
  fails: t-test
  spares: ranks

- name: r-no-continuity
  error: The rank-sum test has no continuity correction.
  part: method rank_test
  file: r_reference/R/inference/wilcoxon.R
  old: 'correct = corrected'
  new: 'correct = FALSE'
  study: further_methods
  fails: ranks
  spares: t-test

- name: r-normal-signed-rank
  error: The signed-rank p-value is R's normal one, not SAS's from t.
  part: method rank_test
  file: r_reference/R/inference/wilcoxon.R
  old: '!exact && options[["distribution"]] == "sas"'
  new: 'FALSE'
  study: further_methods
  fails: ranks
  spares: t-test

- name: r-plain-moments
  error: The working correlation is geepack's, without SAS's correction of the divisors.
  part: method gee
  file: r_reference/R/inference/estimating_equations.R
  old: 'options[["moments"]] == "corrected" || '
  new: ''
  study: further_methods
  fails: gee
  spares: t-test
