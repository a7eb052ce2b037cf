# Methods that no bundled SAP uses. Their plan is ../further_methods.yaml.
- name: efron-for-breslow
  error: Tied events get Efron's correction, R's default, where the plan asks for Breslow's.
  part: method cox
  file: pyimpl/outputs/cox.py
  old: 'ties=options["ties"]'
  new: 'ties="efron"'
  study: further_methods
  fails: cox
  spares: t-test
  quick: true

- name: cox-unstratified
  error: The Cox model leaves out its strata.
  part: method cox
  file: pyimpl/outputs/cox.py
  old: 'Groups.of(rows, options["strata"]).codes'
  new: 'None'
  study: further_methods
  fails: cox
  spares: t-test

- name: margin-not-logged
  error: A ratio's margin is compared with the log of the ratio.
  part: method cox
  file: pyimpl/outputs/margins.py
  old: 'math.log(v) if logs else v'
  new: 'v'
  study: further_methods
  fails: cox
  spares: t-test

- name: log-rank-unstratified
  error: The log-rank test leaves out its strata.
  part: method kaplan_meier
  file: pyimpl/outputs/kaplan_meier.py
  old: 'strata=strata'
  new: 'strata=None'
  study: further_methods
  fails: log-rank
  spares: t-test

- name: peto-by-kaplan-meier
  error: Peto's weights are those of the Kaplan-Meier curve.
  part: method kaplan_meier
  file: pyimpl/stats/survival.py
  old: '"peto": lambda n, d: np.cumprod(1 - d / (n + 1))'
  new: '"peto": lambda n, d: np.cumprod(1 - d / n)'
  study: further_methods
  fails: log-rank
  spares: t-test

- name: rmst-ends-at-last-time
  error: The restricted mean runs past its horizon.
  part: method kaplan_meier
  file: pyimpl/stats/survival.py
  old: 'np.minimum(time, horizon)'
  new: 'time'
  study: further_methods
  fails: log-rank
  spares: t-test

- name: exposure-not-logged
  error: The exposure is the offset, where its log should be.
  part: method count_regression
  file: pyimpl/stats/count_models.py
  old: 'offset = np.log('
  new: 'offset = 0.01 * ('
  study: further_methods
  fails: counts
  spares: t-test

- name: expected-information
  error: The negative binomial takes the dispersion as known, as glm.nb does.
  part: method count_regression
  file: pyimpl/stats/count_models.py
  old: 'information == "observed"'
  new: 'False'
  study: further_methods
  fails: counts
  spares: t-test

- name: exposure-after-onset
  error: Time after a subject's first event still counts as time at risk.
  part: method incidence
  file: pyimpl/outputs/rates.py
  old: 'if options["onset"] is None:'
  new: 'if True:'
  study: further_methods
  fails: rates
  spares: t-test

- name: welch-for-pooled
  error: The t-test is Welch's, R's default, where the plan asks for the pooled one.
  part: method t_test
  file: pyimpl/outputs/t_test.py
  old: 'options["variance"]'
  new: '"welch"'
  study: further_methods
  fails: t-test
  spares: ranks

- name: rank-sum-without-ties
  error: The rank sum's variance does not allow for ties.
  part: method rank_test
  file: pyimpl/stats/wilcoxon.py
  old: 'ranks.var() / (n1 + n0 - 1)'
  new: '(n1 + n0 + 1) / 12'
  study: further_methods
  fails: ranks
  spares: t-test

- name: zeros-ranked
  error: Changes of zero take part in the signed-rank test.
  part: method rank_test
  file: pyimpl/stats/wilcoxon.py
  old: 'np.abs(values - null) > rules.noise'
  new: 'np.abs(values - null) >= 0'
  study: further_methods
  fails: ranks
  spares: t-test

- name: score-without-factor
  error: The stratified score leaves out N / (N - 1).
  part: method proportion
  file: pyimpl/stats/stratified_difference.py
  old: '(n1 + n0) / (n1 + n0 - 1) if corrected else 1'
  new: '1'
  study: further_methods
  fails: strata
  spares: t-test

- name: mcnemar-corrected
  error: McNemar's test has the continuity correction of mcnemar.test.
  part: method proportion
  file: pyimpl/stats/paired_proportions.py
  old: 'abs(b - c) - continuity'
  new: 'abs(b - c) - 1'
  study: further_methods
  fails: pairs
  spares: t-test

- name: risk-at-mean-covariate
  error: The standardised risk is that of an average subject.
  part: method logistic
  file: pyimpl/stats/logistic.py
  old: 'expit(matrices @'
  new: 'expit(matrices.mean(axis=1, keepdims=True) @'
  study: further_methods
  fails: risks
  spares: t-test

- name: gee-model-based
  error: The estimating equations have the model-based covariance, not the sandwich.
  part: method gee
  file: pyimpl/stats/estimating_equations.py
  old: 'sandwich(scores.T @ scores,'
  new: 'sandwich(information,'
  study: further_methods
  fails: gee
  spares: t-test

- name: dunnett-equal-arms
  error: Dunnett's test takes every correlation as a half.
  part: method ancova
  file: pyimpl/stats/multiplicity.py
  old: 'np.log(values), rcond'
  new: 'np.log(0 * values + 0.5), rcond'
  study: further_methods
  fails: dunnett
  spares: t-test

- name: between-df-without-intercept
  error: The between-subject df do not count the intercept.
  part: method mmrm
  file: pyimpl/stats/mmrm/between_within.py
  old: '(~self._varies).sum()'
  new: '(~self._varies)[1:].sum()'
  study: further_methods
  fails: between-within
  spares: t-test

- name: holm-as-bonferroni
  error: Holm's procedure does not step down.
  part: method testing_sequence
  file: pyimpl/stats/multiplicity.py
  old: '"holm": "holm"'
  new: '"holm": "bonferroni"'
  study: further_methods
  fails: holm
  spares: t-test
