# Tests, proportions, survival and design.
- name: cmh-variance
  error: The hypergeometric variance divides by n, not n - 1.
  part: method cmh
  file: pyimpl/stats/cmh.py
  old: '(table.sum() - 1)'
  new: 'table.sum()'
  study: cdiscpilot01
  fails: 14-3.13
  spares: 14-4.01
  quick: true

- name: cmh-unstratified
  error: The CMH test leaves out its strata.
  part: method cmh
  file: pyimpl/outputs/cmh.py
  old: 'options["strata"] or ()'
  new: '()'
  study: cdiscpilot01
  fails: 14-3.13
  spares: 14-4.01

- name: dropouts-excluded
  error: Subjects with no assessment are left out, where the SAP counts them as non-responders.
  part: method proportion
  file: pyimpl/outputs/responders.py
  old: 'everyone = options["missing"] == "non-responder"'
  new: 'everyone = False'
  study: 02pde2019
  fails: responders-panss-nri-all
  spares: screening

- name: no-continuity-correction
  error: The test of two proportions lacks its continuity correction.
  part: method proportion
  file: pyimpl/outputs/proportion.py
  old: 'confidence, options["continuity"]'
  new: 'confidence, False'
  study: 02pde2019
  fails: responders-panss-fas-all
  spares: screening

- name: wald-for-wilson
  error: A rate has Wald's limits, not Wilson's.
  part: method proportion
  file: pyimpl/outputs/proportion.py
  old: 'options["interval"]'
  new: '"wald"'
  study: 02pde2019
  fails: responders-panss-fas-all
  spares: screening

- name: strata-by-size
  error: Strata are weighted by their size, not by Mantel-Haenszel weights.
  part: method proportion
  file: pyimpl/stats/stratified_difference.py
  old: 'one.size * other.size / (one.size + other.size)'
  new: '(one.size + other.size) / 4'
  study: acp-103-046
  fails: cgii-responders-exclude-overall-all
  spares: analysis-sets-all

- name: logistic-models-no
  error: The model is of not responding, as PROC LOGISTIC's is by default.
  part: method logistic
  file: pyimpl/outputs/regression.py
  old: 'return (values == event)'
  new: 'return (values != event)'
  study: 02pde2019
  fails: logistic-panss-fas-all
  spares: screening

- name: rounded-z
  error: Wald limits use 1.96 for the normal quantile.
  part: method logistic
  file: pyimpl/stats/large_sample.py
  old: 'float(-ndtri((1 - confidence) / 2))'
  new: 'round(float(-ndtri((1 - confidence) / 2)), 2)'
  study: 02pde2019
  fails: logistic-panss-fas-all
  spares: screening

- name: censoring-flag-reversed
  error: The censoring flag is read as the event flag.
  part: method kaplan_meier
  file: pyimpl/outputs/time_to_event.py
  old: '= mask(options["event"], rows)'
  new: '= ~mask(options["event"], rows)'
  study: cdiscpilot01
  fails: F14-1
  spares: 14-4.01

- name: log-limits
  error: The curve's limits are on R's default log scale, not log-log.
  part: method kaplan_meier
  file: pyimpl/outputs/kaplan_meier.py
  old: 'options["transform"]'
  new: '"log"'
  study: acp-103-046
  fails: exposure-curve-safety-no-ukraine
  spares: analysis-sets-all

- name: wilcoxon-for-log-rank
  error: The Wilcoxon test is reported as the log-rank test.
  part: method kaplan_meier
  file: pyimpl/outputs/kaplan_meier.py
  old: 'survival.WEIGHTS[name]'
  new: 'survival.WEIGHTS["wilcoxon"]'
  study: cdiscpilot01
  fails: F14-1
  spares: 14-4.01

- name: flat-quantile
  error: Where the curve is flat at a quartile, the first time is taken and not the midpoint.
  part: method kaplan_meier
  file: pyimpl/outputs/kaplan_meier.py
  old: 'options["flat_quantile"]'
  new: '"first"'
  study: acp-103-046
  fails: exposure-curve-safety-all
  spares: analysis-sets-all

- name: log-rank-ties
  error: The log-rank variance ignores tied event times.
  part: method kaplan_meier
  file: pyimpl/stats/survival.py
  old: ' * (n - d) / np.maximum(n - 1, 1)'
  new: ''
  study: cdiscpilot01
  fails: F14-1
  spares: 14-4.01
  quick: true

- name: power-one-sided
  error: Power is that of a one-sided test.
  part: method power
  file: pyimpl/stats/power.py
  old: 't_quantile(alpha / 2,'
  new: 't_quantile(alpha,'
  study: 02pde2019
  fails: power
  spares: data-panss-baseline

- name: dropout-inflation
  error: Enrolment is n (1 + dropout), not n / (1 - dropout).
  part: method power
  file: pyimpl/stats/power.py
  old: 'evaluable / (1 - dropout)'
  new: 'evaluable * (1 + dropout)'
  study: 02pde2019
  fails: power
  spares: data-panss-baseline

- name: stage-weights-unsquared
  error: The stages' variances are combined with their weights, not the squares of them.
  part: method two_stage
  file: pyimpl/stats/two_stage.py
  old: '(weight * se) ** 2'
  new: 'weight * se**2'
  study: acp-103-042
  fails: remission-weighted
  spares: movement-disorders-overall-assessed-stage1

- name: sequence-never-stops
  error: Testing goes on after a hypothesis that is not rejected.
  part: method testing_sequence
  file: pyimpl/stats/two_stage.py
  old: 'if decisions and decisions[-1] != "rejected":'
  new: 'if False:'
  study: acp-103-042
  fails: testing-sequence
  spares: movement-disorders-overall-assessed-stage1

- name: yates-by-default
  error: Pearson's test has Yates' correction, as SciPy's and R's do by default.
  part: method association
  file: pyimpl/outputs/association.py
  old: '"pearson": contingency.pearson_chi_square(counts)'
  new: '"pearson": contingency.pearson_chi_square(counts, continuity=True)'
  study: cdiscpilot01
  fails: completion-by-arm
  spares: 14-4.01

- name: risk-of-wrong-column
  error: The relative risk is that of the table's other column.
  part: method association
  file: pyimpl/outputs/association.py
  old: 'contingency.relative_risk(counts, confidence)'
  new: 'contingency.relative_risk(counts[:, ::-1], confidence)'
  study: cdiscpilot01
  fails: completion-by-arm
  spares: 14-4.01
