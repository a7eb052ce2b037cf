# Methods in the R engine.
- name: r-default-quartiles
  error: Quartiles follow R's default, not SAS's definition.
  part: method summary
  file: r_reference/R/outputs/summary.R
  old: 'if (quantiles == "r")'
  new: 'if (TRUE)'
  study: cdiscpilot01
  fails: 14-4.01
  spares: 14-1.01
  quick: true

- name: r-se-counts-missing
  error: The standard error's n includes missing values.
  part: method summary
  file: r_reference/R/outputs/summary.R
  old: 'each(stats::sd) / sqrt(n)'
  new: 'each(stats::sd) / sqrt(tabulate(group, count))'
  study: cdiscpilot01
  fails: 14-7.03
  spares: 14-1.01

- name: r-percent-of-observed
  error: Percentages are of subjects with a record, not of the population.
  part: method frequency
  file: r_reference/R/outputs/frequency.R
  old: 'switch(options[["denominator"]],'
  new: 'switch("non-missing",'
  study: acp-103-046
  fails: covid-screen-failures-all
  spares: list-deviations-major-covid

- name: r-events-for-subjects
  error: A subject with two events counts twice.
  part: method incidence
  file: r_reference/R/outputs/incidence.R
  old: |2-
    line, count, layout$subject)
      })
  new: |2-
    line, count)
      })
  study: cdiscpilot01
  fails: sap-serious-events
  spares: 14-4.01
  quick: true

- name: r-sort-ties
  error: Terms with equal counts are in reverse alphabetical order.
  part: method incidence
  file: r_reference/R/outputs/incidence.R
  old: 'ties.method = "first"'
  new: 'ties.method = "last"'
  study: cdiscpilot01
  fails: sap-serious-events
  spares: 14-4.01

- name: r-shift-denominator
  error: Shift percentages count subjects who lack one of the two values.
  part: method shift
  file: r_reference/R/outputs/shift.R
  old: 'count(group, layout$groups$count)'
  new: 'count(layout$groups$index, layout$groups$count)'
  study: 02pde2019
  fails: urinalysis-shifts
  spares: screening

- name: r-criteria-numerator
  error: Subjects outside a criterion's denominator count in its numerator.
  part: method criteria
  file: r_reference/R/outputs/criteria.R
  old: 'assessed & holds('
  new: 'holds('
  study: acp-103-046
  fails: vitals-pci-overall-all
  spares: analysis-sets-all

- name: r-listing-order
  error: A listing is sorted by its keys and not as the SAP asks.
  part: method listing
  file: r_reference/R/outputs/listing.R
  old: 'c(list(group), order_codes(data$rows, options[["order"]]))'
  new: 'list(group)'
  study: 02pde2019
  fails: listing-history
  spares: screening

- name: r-equal-weights
  error: emmeans keeps its equal weights, where the SAP asks for observed margins.
  part: method ancova
  file: r_reference/R/models/reference_grid.R
  old: '"proportional"'
  new: '"equal"'
  study: acp-103-046
  fails: eq5d-vas-observed-overall-all
  spares: analysis-sets-all

- name: r-cell-weights
  error: Observed margins are taken within each arm, not over all arms.
  part: method ancova
  file: r_reference/R/models/reference_grid.R
  old: '"proportional"'
  new: '"cells"'
  study: acp-103-046
  fails: eq5d-vas-observed-overall-all
  spares: analysis-sets-all

- name: r-adjusted-p
  error: Three arms' p-values are adjusted for multiplicity, which the SAP does not ask for.
  part: method ancova
  file: r_reference/R/models/lsmeans.R
  old: 'identical(options[["adjust"]], "bonferroni")'
  new: 'TRUE'
  study: cdiscpilot01
  fails: 14-3.02
  spares: 14-4.01
  quick: true

- name: r-ml-for-reml
  error: The model is fitted by ML, not REML.
  part: method mmrm
  file: r_reference/R/models/covariance.R
  old: '!identical(options[["estimation"]], "ml")'
  new: 'FALSE'
  study: 02pde2019
  fails: mmrm-POS-pp-low
  spares: screening

- name: r-satterthwaite
  error: mmrm keeps its default of Satterthwaite, where the SAP asks for Kenward-Roger.
  part: method mmrm
  file: r_reference/R/models/covariance.R
  old: 'reml = reml, df = df)'
  new: 'reml = reml, df = "satterthwaite")'
  study: cdiscpilot01
  fails: 14-3.11
  spares: 14-4.01

- name: r-jump-for-mar
  error: Dropouts are imputed from placebo, where the SAP has them missing at random.
  part: method multiple_imputation
  file: r_reference/R/models/imputation_grid.R
  old: 'mar = "MAR"'
  new: 'mar = "JR"'
  study: 02pde2019
  fails: imputed-BACS-all
  spares: screening

- name: r-log-limits
  error: survfit keeps its default log limits.
  part: method kaplan_meier
  file: r_reference/R/outputs/kaplan_meier.R
  old: 'if (transform == "linear") "plain" else transform'
  new: '"log"'
  study: cdiscpilot01
  fails: F14-1
  spares: 14-4.01
  quick: true

- name: r-dropouts-fail
  error: Subjects with no assessment are non-responders, where the SAP leaves them out.
  part: method proportion
  file: r_reference/R/outputs/proportion.R
  old: 'identical(options[["missing"]], "non-responder")'
  new: 'TRUE'
  study: 02pde2019
  fails: responders-panss-fas-all
  spares: screening

- name: r-logistic-models-no
  error: The model is of not responding.
  part: method logistic
  file: r_reference/R/outputs/logistic.R
  old: '== options[["event"]]'
  new: '!= options[["event"]]'
  study: 02pde2019
  fails: logistic-panss-fas-all
  spares: screening

- name: r-paired-power
  error: Power is that of a paired t-test.
  part: method power
  file: r_reference/R/outputs/power.R
  old: '"two.sample"'
  new: '"paired"'
  study: 02pde2019
  fails: power
  spares: data-panss-baseline

- name: r-one-sided-p
  error: The p-value is one-sided.
  part: method two_stage
  file: r_reference/R/models/contingency.R
  old: '2 * stats::pnorm'
  new: 'stats::pnorm'
  study: acp-103-042
  fails: remission-weighted
  spares: movement-disorders-overall-assessed-stage1

- name: r-last-tmax
  error: Of two equal peaks, Tmax is the later.
  part: method nca
  file: r_reference/R/derive/pharmacokinetics.R
  old: 'first.tmax = TRUE, check = FALSE),'
  new: 'first.tmax = FALSE, check = FALSE),'
  study: 02pde2019
  fails: pk-profiles
  spares: screening

- name: r-cmh-unstratified
  error: The CMH test leaves out its strata.
  part: method cmh
  file: r_reference/R/outputs/cmh.R
  old: 'cmh_test(x, y, cross$stratum)'
  new: 'cmh_test(x, y, rep(1, length(x)))'
  study: cdiscpilot01
  fails: 14-3.13
  spares: 14-4.01

- name: r-pearson-for-likelihood-ratio
  error: The likelihood-ratio test takes loglin's other statistic, which is Pearson's.
  part: method association
  file: r_reference/R/outputs/association.R
  old: 'independence$lrt'
  new: 'independence$pearson'
  study: cdiscpilot01
  fails: completion-by-arm
  spares: 14-4.01

- name: r-fisher-one-sided
  error: Fisher's p-value is one-sided.
  part: method association
  file: r_reference/R/outputs/association.R
  old: 'p_value = fisher_exact_p(counts)'
  new: 'p_value = stats::fisher.test(counts, alternative = "greater")$p.value'
  study: cdiscpilot01
  fails: completion-by-arm
  spares: 14-4.01

- name: r-sequence-never-stops
  error: Testing goes on after a hypothesis that is not rejected.
  part: method testing_sequence
  file: r_reference/R/outputs/testing_sequence.R
  old: 'cumsum(p > data$alpha) == 0'
  new: 'cumsum(p > data$alpha) >= 0'
  study: acp-103-042
  fails: testing-sequence
  spares: movement-disorders-overall-assessed-stage1

- name: r-log-rank-unstratified
  error: survdiff is not given the strata.
  part: method kaplan_meier
  file: r_reference/R/models/log_rank.R
  old: 'arm + strata(stratum)'
  new: 'arm'
  study: further_methods
  fails: log-rank
  spares: t-test

- name: r-peto-is-the-curve
  error: Peto's weights are the Kaplan-Meier curve's.
  part: method kaplan_meier
  file: r_reference/R/models/log_rank.R
  old: 'cumprod(1 - d / (n + 1))'
  new: 'cumprod(1 - d / n)'
  study: further_methods
  fails: log-rank
  spares: t-test

- name: r-skewness-correction
  error: ratesci keeps its default skewness correction, which Miettinen and Nurminen do not have.
  part: method proportion
  file: r_reference/R/models/score_limits.R
  old: 'skew = FALSE'
  new: 'skew = TRUE'
  study: further_methods
  fails: strata
  spares: t-test

- name: r-mcnemar-corrected
  error: mcnemar.test keeps its default continuity correction.
  part: method proportion
  file: r_reference/R/models/paired_proportions.R
  old: 'correct = continuity'
  new: 'correct = TRUE'
  study: further_methods
  fails: pairs
  spares: t-test

- name: r-robust-risks
  error: beeca keeps its default sandwich, where the plan asks for Ge's model-based variance.
  part: method logistic
  file: r_reference/R/models/standardised_risks.R
  old: 'type = "model-based"'
  new: 'type = "HC0"'
  study: further_methods
  fails: risks
  spares: t-test

- name: r-margin-wrong-tail
  error: The test of a margin takes the other tail.
  part: method cox
  file: r_reference/R/models/margins.R
  old: 'lower.tail = !is_lower'
  new: 'lower.tail = is_lower'
  study: further_methods
  fails: cox
  spares: t-test

- name: r-dunnett-is-tukey
  error: Comparisons with control are adjusted as if all pairs were compared.
  part: method ancova
  file: r_reference/R/models/simultaneous.R
  old: 'adjust == "tukey"'
  new: 'TRUE'
  study: further_methods
  fails: dunnett
  spares: t-test

- name: r-residual-for-between-within
  error: mmrm is asked for the residual df.
  part: method mmrm
  file: r_reference/R/models/mmrm_call.R
  old: '"Between-Within"'
  new: '"Residual"'
  study: further_methods
  fails: between-within
  spares: t-test

- name: r-bonferroni-for-holm
  error: Every p-value is multiplied by the number of hypotheses.
  part: method testing_sequence
  file: r_reference/R/outputs/testing_sequence.R
  old: 'p.adjust(p, procedure)'
  new: 'p.adjust(p, "bonferroni")'
  study: further_methods
  fails: holm
  spares: t-test
