# Derivation steps in the R engine.
- name: r-no-day-one
  error: Study day is the plain difference of two dates.
  part: step study_day
  file: r_reference/R/derive/visits.R
  old: 'days + (days >= 0)'
  new: 'days'
  study: acp-103-070
  fails: list-events-deaths
  spares: list-history

- name: r-window-ends-early
  error: "A visit window ends a day early: `<` for `<=`."
  part: step window
  file: r_reference/R/derive/visits.R
  old: 'day <= to[i]'
  new: 'day < to[i]'
  study: cdiscpilot01
  fails: derived-cibic
  spares: 14-4.01

- name: r-window-tie
  error: The tie rule of a window is the wrong way round.
  part: step window
  file: r_reference/R/derive/visits.R
  old: '== "earlier") day else -day'
  new: '== "earlier") -day else day'
  study: acp-103-070
  fails: data-ecg-readings
  spares: list-history
  quick: true

- name: r-baseline-first
  error: Baseline is the first value before dosing, not the last.
  part: step baseline
  file: r_reference/R/derive/visits.R
  old: 'options[["order"]], "last")'
  new: 'options[["order"]], "first")'
  study: 02pde2019
  fails: cssrs-shifts
  spares: screening

- name: r-locf-carries-baseline
  error: LOCF carries baseline forward where the SAP does not.
  part: step locf
  file: r_reference/R/derive/visits.R
  old: '!isTRUE(options[["carry_baseline"]])'
  new: 'FALSE'
  study: cdiscpilot01
  fails: derived-adas-locf-on-treatment
  spares: 14-4.01

- name: r-pick-first
  error: The first record is taken for the last.
  part: step pick
  file: r_reference/R/derive/visits.R
  old: 'options[["take"]]'
  new: '"first"'
  study: cdiscpilot01
  fails: 14-7.03
  spares: 14-4.01

- name: r-emergent-not-day-one
  error: An event on the day of first dose is not treatment-emergent.
  part: step treatment_emergent
  file: r_reference/R/derive/dates.R
  old: 'lies_before(start, first_dose)'
  new: 'is_met(start$first <= first_dose$first)'
  study: acp-103-070
  fails: list-events-withdrawal
  spares: list-history
  quick: true

- name: r-partial-date-bound
  error: A partial start date becomes the last day of its month, not the first.
  part: step impute_date
  file: r_reference/R/derive/dates.R
  old: 'period[[bound]]'
  new: 'period$last'
  study: cdiscpilot01
  fails: sap-medications
  spares: 14-4.01

- name: r-prior-by-start
  error: A medication is prior if it started before dosing, even if it went on.
  part: step medication_period
  file: r_reference/R/derive/dates.R
  old: '| lies_before(period("end")'
  new: '| lies_before(period("start")'
  study: cdiscpilot01
  fails: sap-medications
  spares: 14-4.01

- name: r-no-reversal
  error: Reversed items are scored as they stand.
  part: step score
  file: r_reference/R/derive/scales.R
  old: 'which(items %in% options[["reverse"]])'
  new: 'integer()'
  study: acp-103-042
  fails: list-dai
  spares: screen-failures

- name: r-half-even
  error: The mean that replaces a missing item is rounded by R's `round`, half to even.
  part: step score
  file: r_reference/R/derive/scales.R
  old: 'round_half_away(rowMeans('
  new: 'round(rowMeans('
  study: acp-103-042
  fails: efficacy-scores-stage2
  spares: screen-failures

- name: r-high-at-limit
  error: A value on the upper limit of normal is flagged high.
  part: step range_flag
  file: r_reference/R/derive/flags.R
  old: 'if (inclusive) ">=" else ">"'
  new: '">="'
  study: 02pde2019
  fails: ecg-abnormal
  spares: screening

- name: r-hys-law-or
  error: Hy's law is met by transaminase or bilirubin, not by both.
  part: step hys_law
  file: r_reference/R/derive/flags.R
  old: 'transaminase & bilirubin'
  new: 'transaminase | bilirubin'
  study: cdiscpilot01
  fails: sap-hys-law-test
  spares: 14-4.01

- name: r-pool-at-minimum
  error: "A site of exactly the minimum size is pooled: `<=` for `<`."
  part: step pool_sites
  file: r_reference/R/derive/subjects.R
  old: '< minimum'
  new: '<= minimum'
  study: cdiscpilot01
  fails: derived-subjects
  spares: 14-4.01

- name: r-set-any-record
  error: Any record admits a subject to an analysis set, not only one that meets its rule.
  part: step analysis_set
  file: r_reference/R/derive/subjects.R
  old: '[holds(rule[["where"]], other)]'
  new: ''
  study: cdiscpilot01
  fails: derived-subjects
  spares: 14-4.01

- name: r-min-for-max
  error: The lowest value is taken for the highest.
  part: step aggregate
  file: r_reference/R/derive/aggregate.R
  old: 'highest = TRUE'
  new: 'highest = FALSE'
  study: acp-103-070
  fails: data-ecg-readings
  spares: list-history

- name: r-blq-dropped
  error: Concentrations below the limit of quantification are dropped, not set to 0.
  part: step nca
  file: r_reference/R/derive/nca.R
  old: 'marked("below_limit"), 0)'
  new: 'marked("below_limit"), NA)'
  study: 02pde2019
  fails: pk-exploratory
  spares: data-panss-baseline

- name: r-inner-join
  error: An inner join, which is `merge`'s default, drops subjects with no matching record.
  part: step join
  file: r_reference/R/derive/tables.R
  old: 'options[["how"]] == "left"'
  new: 'FALSE'
  study: cdiscpilot01
  fails: flow
  spares: 14-4.01

- name: r-right-closed
  error: Categories are closed on the right, as `cut` makes them.
  part: step categorize
  file: r_reference/R/derive/tables.R
  old: 'if (interval[["upper_closed"]]) "<=" else "<"'
  new: '"<="'
  study: cdiscpilot01
  fails: derived-subjects
  spares: 14-4.01

- name: r-longer-recycled
  error: "Parameter names are recycled down the stacked values: `times` for `each`."
  part: step pivot_longer
  file: r_reference/R/derive/tables.R
  old: 'each = nrow(frame)'
  new: 'times = nrow(frame)'
  study: cdiscpilot01
  fails: 14-3.10
  spares: 14-4.01

- name: r-previous-sign
  error: The change from the previous value has the wrong sign.
  part: step previous
  file: r_reference/R/derive/visits.R
  old: 'difference_of(value, value[source])'
  new: 'difference_of(value[source], value)'
  study: cdiscpilot01
  fails: sap-lab-change
  spares: 14-4.01

- name: r-change-reversed
  error: Change is baseline minus value.
  part: step baseline
  file: r_reference/R/derive/visits.R
  old: 'difference_of(value, base)'
  new: 'difference_of(base, value)'
  study: cdiscpilot01
  fails: 14-7.03
  spares: 14-4.01

- name: r-threshold-last-criterion
  error: A value that meets two criteria is labelled with the last, not the first.
  part: step thresholds
  file: r_reference/R/derive/flags.R
  old: 'is.na(label) & among &'
  new: 'among &'
  study: acp-103-042
  fails: list-ecg-pci
  spares: screen-failures

- name: r-emergent-day-thirty
  error: An event on the 30th day after the last dose is not treatment-emergent.
  part: step treatment_emergent
  file: r_reference/R/derive/dates.R
  old: 'first_day(start) > limit'
  new: 'first_day(start) >= limit'
  study: acp-103-042
  fails: list-events-all
  spares: screen-failures

- name: r-prorated-by-count
  error: ADAS-Cog is prorated by the number of items, not by their maximum scores.
  part: step score
  file: r_reference/R/derive/scales.R
  old: 'sum(limits$highest) / drop(present %*% limits$highest)'
  new: 'ncol(values) / rowSums(present)'
  study: cdiscpilot01
  fails: derived-adas
  spares: 14-4.01

- name: r-round-half-even
  error: A plan's `round` is R's own, which does not take a half away from zero.
  part: expressions
  file: r_reference/R/values.R
  old: 'sign(x) * floor(scaled + 0.5 + pmax(1e-9, 1e-15 * scaled)) / 10^decimals'
  new: 'round(x, decimals)'
  study: cdiscpilot01
  fails: derived-subjects
  spares: 14-4.01
