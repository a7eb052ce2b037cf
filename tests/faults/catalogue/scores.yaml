# Rating scales and flags.
- name: reversed-item-missed
  error: One reversed item is scored as it stands.
  part: step score
  file: pyimpl/derive/scales.py
  old: '(options["reverse"] or ())'
  new: '(options["reverse"] or ())[1:]'
  study: acp-103-070
  fails: list-cgsq
  spares: list-history
  quick: true

- name: reversed-from-zero
  error: An item is reversed as highest minus value, though its scale starts at 1.
  part: step score
  file: pyimpl/derive/scales.py
  old: 'lowest + highest - values'
  new: 'highest - values'
  study: acp-103-070
  fails: list-cgsq
  spares: list-history

- name: score-one-missing-too-few
  error: "A score with exactly the allowed number of missing items is set to missing: `>=` for `>`."
  part: step score
  file: pyimpl/derive/scales.py
  old: '(missing > options["max_missing"])'
  new: '(missing >= max(options["max_missing"], 1))'
  study: cdiscpilot01
  fails: derived-adas
  spares: 14-4.01

- name: score-one-missing-too-many
  error: A prorated score is kept with one missing item more than the SAP allows.
  part: step score
  file: pyimpl/derive/scales.py
  old: '(missing > options["max_missing"])'
  new: '(missing > options["max_missing"] + (options["max_missing"] > 0))'
  study: acp-103-046
  fails: list-sdi
  spares: covid-screen-failures-all

- name: score-prorated-by-count
  error: ADAS-Cog is prorated by the number of items, not by their maximum scores.
  part: step score
  file: pyimpl/derive/scales.py
  old: 'if rule == "maximum":'
  new: 'if False:'
  study: cdiscpilot01
  fails: derived-adas
  spares: 14-4.01

- name: score-missing-as-zero
  error: Missing items count as 0 and are not replaced by the mean.
  part: step score
  file: pyimpl/derive/scales.py
  old: 'return total + missing * ('
  new: 'return total + 0 * ('
  study: acp-103-046
  fails: list-sdi
  spares: covid-screen-failures-all

- name: score-mean-unrounded
  error: The mean that replaces a missing item is not rounded.
  part: step score
  file: pyimpl/derive/scales.py
  old: 'rounded=rule == "rounded-mean"'
  new: 'rounded=False'
  study: acp-103-042
  fails: list-bis
  spares: screen-failures

- name: score-mean-half-even
  error: The mean that replaces a missing item is rounded half to even.
  part: step score
  file: pyimpl/derive/scales.py
  old: 'round_half_away(mean)'
  new: 'np.round(mean)'
  study: acp-103-042
  fails: list-sis
  spares: screen-failures

- name: score-mean-of-all-ranges
  error: A missing HAMD item gets the mean of all items, not of those with its range.
  part: step score
  file: pyimpl/derive/scales.py
  old: 'if rule == "rounded-mean-by-range":'
  new: 'if rule == "rounded-mean-by-range" and not (rule := "rounded-mean"):'
  study: acp-103-042
  fails: list-hamd
  spares: screen-failures

- name: score-total-half-even
  error: A prorated total is rounded half to even.
  part: step score
  file: pyimpl/derive/scales.py
  old: 'round_half_away(total, options["decimals"])'
  new: 'np.round(total, int(options["decimals"]))'
  study: acp-103-046
  fails: list-mmse
  spares: covid-screen-failures-all

- name: high-at-limit
  error: A value on the upper limit of normal is flagged high.
  part: step range_flag
  file: pyimpl/derive/flags.py
  old: 'below(high, value, limit_is_abnormal)'
  new: 'below(high, value, True)'
  study: acp-103-042
  fails: list-lab
  spares: screen-failures

- name: low-at-limit
  error: A value on the lower limit of normal is flagged low.
  part: step range_flag
  file: pyimpl/derive/flags.py
  old: 'below(value, low, limit_is_abnormal)'
  new: 'below(value, low, True)'
  study: acp-103-042
  fails: list-lab
  spares: screen-failures

- name: limit-never-abnormal
  error: A value on a limit is normal, where the SAP makes it abnormal.
  part: step range_flag
  file: pyimpl/derive/flags.py
  old: 'options["at_limit"] == "abnormal"'
  new: 'False'
  study: cdiscpilot01
  fails: sap-lab-at-limits
  spares: 14-4.01

- name: missing-is-normal
  error: A missing result is flagged normal.
  part: step range_flag
  file: pyimpl/derive/flags.py
  old: 'np.isnan(value) | (np.isnan(low) & np.isnan(high))'
  new: 'np.isnan(low) & np.isnan(high)'
  study: acp-103-042
  fails: list-lab
  spares: screen-failures

- name: one-sided-range
  error: A test with only one limit gets no flag.
  part: step range_flag
  file: pyimpl/derive/flags.py
  old: 'np.isnan(low) & np.isnan(high)'
  new: 'np.isnan(low) | np.isnan(high)'
  study: acp-103-046
  fails: list-lab-local
  spares: covid-screen-failures-all

- name: threshold-any-parameter
  error: A clinically important limit is applied to every parameter, not only to its own.
  part: step thresholds
  file: pyimpl/derive/flags.py
  old: 'among & mask(criterion["when"], frame)'
  new: 'mask(criterion["when"], frame)'
  study: acp-103-042
  fails: list-ecg-pci
  spares: screen-failures

- name: threshold-last-criterion
  error: A value that meets two criteria is labelled with the last, not the first.
  part: step thresholds
  file: pyimpl/derive/flags.py
  old: 'reversed(options["criteria"])'
  new: 'options["criteria"]'
  study: acp-103-042
  fails: list-ecg-pci
  spares: screen-failures

- name: threshold-unassessed
  error: A record to which no criterion applies is flagged N, not left blank.
  part: step thresholds
  file: pyimpl/derive/flags.py
  old: 'flag(pd.notna(labels), assessed)'
  new: 'flag(pd.notna(labels))'
  study: acp-103-070
  fails: data-ecg-readings
  spares: list-history

- name: hys-law-or
  error: Hy's law is met by transaminase or bilirubin, not by both.
  part: step hys_law
  file: pyimpl/derive/flags.py
  old: '(enzymes == "Y") & (pigment == "Y")'
  new: '(enzymes == "Y") | (pigment == "Y")'
  study: cdiscpilot01
  fails: sap-hys-law-test
  spares: 14-4.01

- name: hys-law-alt-only
  error: Hy's law looks at one transaminase only.
  part: step hys_law
  file: pyimpl/derive/flags.py
  old: 'raised(transaminases,'
  new: 'raised(transaminases[:1],'
  study: cdiscpilot01
  fails: sap-hys-law-test
  spares: 14-4.01

- name: hys-law-inclusive
  error: "A value of exactly the multiple of the upper limit is raised: `>=` for `>`."
  part: step hys_law
  file: pyimpl/derive/flags.py
  old: 'value, options["inclusive"])'
  new: 'value, True)'
  study: cdiscpilot01
  fails: derived-liver
  spares: 14-4.01
