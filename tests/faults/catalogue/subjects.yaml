# Analysis sets, pooled sites and pharmacokinetics.
- name: set-first-requirement
  error: An analysis set asks for a baseline but not for a value after it.
  part: step analysis_set
  file: pyimpl/derive/subjects.py
  old: 'options["requires"] or ()'
  new: '(options["requires"] or ())[:1]'
  study: cdiscpilot01
  fails: derived-subjects
  spares: 14-4.01

- name: set-keeps-deviators
  error: Subjects with major deviations stay in the per-protocol set.
  part: step analysis_set
  file: pyimpl/derive/subjects.py
  old: 'member & ~has_row(rule)'
  new: 'member'
  study: 02pde2019
  fails: sex-race-pspc
  spares: data-panss-baseline

- name: pool-at-minimum
  error: "A site of exactly the minimum size is pooled: `<=` for `<`."
  part: step pool_sites
  file: pyimpl/derive/subjects.py
  old: 'sizes(rows) < options["minimum"]'
  new: 'sizes(rows) <= options["minimum"]'
  study: cdiscpilot01
  fails: derived-subjects
  spares: 14-4.01
  quick: true

- name: pool-by-total
  error: A site's size is judged in total, not in each arm.
  part: step pool_sites
  file: pyimpl/derive/subjects.py
  old: 'if options["per_arm"]:'
  new: 'if False:'
  study: cdiscpilot01
  fails: derived-subjects
  spares: 14-4.01

- name: blq-dropped
  error: Concentrations below the limit of quantification are dropped, not set to 0.
  part: step nca
  file: pyimpl/derive/pharmacokinetics.py
  old: 'rows), 0.0, value)'
  new: 'rows), np.nan, value)'
  study: 02pde2019
  fails: pk-linearity-AUC24D
  spares: data-panss-baseline

- name: low-profile-kept
  error: A profile with very low exposure stays in the analysis.
  part: step nca
  file: pyimpl/derive/pharmacokinetics.py
  old: 'if options["low_profile"] is not None:'
  new: 'if False:'
  study: 02pde2019
  fails: pk-linearity-CMAXD
  spares: data-panss-baseline

- name: low-profile-own-mean
  error: A very low profile counts in the geometric mean that it is held against.
  part: step nca
  file: pyimpl/derive/pharmacokinetics.py
  old: '[peers.codes] - logs, others)'
  new: '[peers.codes], others + 1)'
  study: 02pde2019
  fails: pk-linearity-CMAXD
  spares: data-panss-baseline

- name: slope-includes-cmax
  error: The terminal slope may use Cmax.
  part: method nca
  file: pyimpl/stats/nca.py
  old: 'times[peak + 1 :], values[peak + 1 :]'
  new: 'times[peak:], values[peak:]'
  study: 02pde2019
  fails: pk-profiles
  spares: screening

- name: log-trapezoid
  error: The log-down trapezoid is used for the linear one.
  part: method nca
  file: pyimpl/stats/nca.py
  old: 'rules.trapezoid == "log-down"'
  new: 'True'
  study: 02pde2019
  fails: pk-profiles
  spares: screening

- name: poor-slope-kept
  error: A half-life is reported from a fit below the SAP's least R².
  part: step nca
  file: pyimpl/stats/nca.py
  old: 'fit.adjusted_r_squared >= rules.min_r_squared'
  new: 'True'
  study: 02pde2019
  fails: pk-exploratory
  spares: data-panss-baseline

- name: slope-unadjusted-r2
  error: The SAP's least adjusted R² is held against the unadjusted one.
  part: step nca
  file: pyimpl/stats/nca.py
  old: 'fit.adjusted_r_squared >= rules.min_r_squared'
  new: 'fit.r_squared >= rules.min_r_squared'
  study: 02pde2019
  fails: pk-exploratory
  spares: data-panss-baseline

- name: last-tmax
  error: Of two equal peaks, Tmax is the later.
  part: method nca
  file: pyimpl/stats/nca.py
  old: 'searched.argmax()'
  new: 'len(searched) - 1 - searched[::-1].argmax()'
  study: 02pde2019
  fails: pk-profiles
  spares: screening

- name: half-life-constant
  error: The half-life uses ln 2 where the SAP writes 0.693.
  part: method nca
  file: pyimpl/stats/nca.py
  old: 'rules.half_life_constant / kel'
  new: 'math.log(2) / kel'
  study: 02pde2019
  fails: pk-profiles
  spares: screening
