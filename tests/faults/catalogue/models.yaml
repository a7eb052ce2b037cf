# ANCOVA, MMRM and multiple imputation.
- name: equal-for-observed-margins
  error: LS means weight the strata equally, where the SAP asks for observed margins.
  part: method mmrm
  file: pyimpl/stats/linear/lsmeans.py
  old: 'if weights == "equal":'
  new: 'if True:'
  study: acp-103-046
  fails: mmrm-sdi-overall-all
  spares: analysis-sets-all

- name: observed-margins-for-equal
  error: LS means use observed margins, where the SAP weights sites equally.
  part: method ancova
  file: pyimpl/stats/linear/lsmeans.py
  old: 'if weights == "equal":'
  new: 'if False:'
  study: cdiscpilot01
  fails: 14-2.01-mmse
  spares: 14-4.01
  quick: true

- name: control-minus-active
  error: A difference is control minus active.
  part: method ancova
  file: pyimpl/stats/linear/lsmeans.py
  old: '{a: 1.0, b: -1.0}'
  new: '{a: -1.0, b: 1.0}'
  study: cdiscpilot01
  fails: 14-2.01-mmse
  spares: 14-4.01

- name: covariate-at-median
  error: LS means hold baseline at its median, not its mean.
  part: method ancova
  file: pyimpl/stats/linear/lsmeans.py
  old: '_mean(values, counts) for'
  new: 'np.median(values)[None] for'
  study: cdiscpilot01
  fails: 14-3.01
  spares: 14-4.01

- name: wrong-reference-arm
  error: The last arm is the reference, not placebo.
  part: method ancova
  file: pyimpl/outputs/linear_models.py
  old: '"control": arms.control if'
  new: '"control": arms.levels[-1] if'
  study: cdiscpilot01
  fails: 14-3.02
  spares: 14-4.01
  quick: true

- name: site-as-number
  error: A numeric site code enters the model as a covariate, not as a class.
  part: method ancova
  file: pyimpl/outputs/linear_models.py
  old: '"factors": options["factors"] or ()'
  new: '"factors": ()'
  study: cdiscpilot01
  fails: 14-2.01-mmse
  spares: 14-4.01

- name: one-sided-p
  error: The p-value is one-sided.
  part: method ancova
  file: pyimpl/stats/linear/inference.py
  old: 'p_value = 2 * special.stdtr'
  new: 'p_value = special.stdtr'
  study: cdiscpilot01
  fails: 14-2.01-mmse
  spares: 14-4.01
  quick: true

- name: normal-limits
  error: Confidence limits use 1.96 and not the t distribution.
  part: method mmrm
  file: pyimpl/stats/linear/inference.py
  old: 't_quantile(tail_of(confidence) / family, df)'
  new: '1.96'
  study: cdiscpilot01
  fails: 14-3.11
  spares: 14-4.01

- name: ml-for-reml
  error: The model is fitted by ML, not REML.
  part: method mmrm
  file: pyimpl/outputs/mmrm.py
  old: 'reml=options["estimation"] == "reml"'
  new: 'reml=False'
  study: cdiscpilot01
  fails: 14-3.11
  spares: 14-4.01
  quick: true

- name: satterthwaite-for-kenward-roger
  error: Satterthwaite's method is used for Kenward and Roger's, so standard errors are not adjusted.
  part: method mmrm
  file: pyimpl/outputs/mmrm.py
  old: 'options["covariance"], options["df"]'
  new: 'options["covariance"], "satterthwaite"'
  study: cdiscpilot01
  fails: 14-3.11
  spares: 14-4.01

- name: kenward-roger-variant
  error: Kenward-Roger keeps the second-derivative term, which SAS does not have for this structure.
  part: method mmrm
  file: pyimpl/outputs/mmrm.py
  old: 'options["covariance"], options["df"]'
  new: 'options["covariance"], options["df"].removesuffix("-linear")'
  study: cdiscpilot01
  fails: 14-3.11
  spares: 14-4.01

- name: fallback-covariance
  error: The fallback covariance is used although the unstructured one converges.
  part: method mmrm
  file: pyimpl/outputs/mmrm.py
  old: 'problem, options["covariance"],'
  new: 'problem, options["covariance"][1:],'
  study: cdiscpilot01
  fails: 14-3.11
  spares: 14-4.01

- name: bic-of-records
  error: BIC counts records, not subjects.
  part: method mmrm
  file: pyimpl/stats/mmrm/result.py
  old: 'np.log(len(problem.subjects.levels))'
  new: 'np.log(len(problem.subjects.codes))'
  study: cdiscpilot01
  fails: 14-3.11
  spares: 14-4.01

- name: effect-size-sign
  error: The effect size is not turned so that positive favours the drug.
  part: method mmrm
  file: pyimpl/stats/linear/result.py
  old: '1 if better == "higher" else -1'
  new: '1'
  study: acp-103-042
  fails: mmrm-bis-stage1
  spares: movement-disorders-overall-assessed-stage1

- name: rubin-without-correction
  error: Rubin's total variance lacks the factor 1 + 1/m, which is only 1.01 with 100 imputations.
  part: method multiple_imputation
  file: pyimpl/stats/imputation/pool.py
  old: 'variances.mean(axis=0) + (1 + 1 / m) * between'
  new: 'variances.mean(axis=0) + between'
  study: acp-103-042
  fails: placebo-imputation-stage1
  spares: movement-disorders-overall-assessed-stage1
  quick: true

- name: rubin-between-over-m
  error: The variance between imputations divides by m, not m - 1.
  part: method multiple_imputation
  file: pyimpl/stats/imputation/pool.py
  old: '.var(axis=0, ddof=1)'
  new: '.var(axis=0)'
  study: 02pde2019
  fails: imputed-BACS-all
  spares: screening

- name: rubin-large-sample-df
  error: The pooled degrees of freedom are Rubin's of 1987, without Barnard and Rubin's correction.
  part: method multiple_imputation
  file: pyimpl/stats/imputation/pool.py
  old: ' + (df + 3) / ((df + 1) * df * (1 - lost))'
  new: ' + 1e-9'
  study: 02pde2019
  fails: imputed-BACS-all
  spares: screening

- name: jump-for-copy-reference
  error: Dropouts jump to reference, where the SAP copies it.
  part: method multiple_imputation
  file: pyimpl/outputs/multiple_imputation.py
  old: 'options["strategy"]'
  new: '"jump-to-reference"'
  study: acp-103-042
  fails: placebo-imputation-stage1
  spares: movement-disorders-overall-assessed-stage1

- name: imputed-out-of-range
  error: Imputed scores are not kept within the scale's range.
  part: method multiple_imputation
  file: pyimpl/outputs/multiple_imputation.py
  old: 'options["bounds"]'
  new: 'None'
  study: acp-103-042
  fails: placebo-imputation-stage1
  spares: movement-disorders-overall-assessed-stage1
