# The conditions of a plan, and the selection of subjects.
- name: at-least-is-over
  error: A criterion's `>=` is programmed as `>`.
  part: expressions
  file: pyimpl/expressions/comparing.py
  old: '_less(right, left, or_equal=True)'
  new: '_less(right, left)'
  study: 02pde2019
  fails: consort
  spares: screening

- name: at-most-is-under
  error: A criterion's `<=` is programmed as `<`.
  part: expressions
  file: pyimpl/expressions/comparing.py
  old: 'partial(_less, or_equal=True)'
  new: '_less'
  study: acp-103-046
  fails: vitals-pci-overall-all
  spares: analysis-sets-all

- name: over-is-at-least
  error: A criterion's `>` is programmed as `>=`.
  part: expressions
  file: pyimpl/expressions/comparing.py
  old: '_less(right, left),'
  new: '_less(right, left, or_equal=True),'
  study: acp-103-070
  fails: vitals-pci-overall-open-label
  spares: analysis-set

- name: missing-is-low
  error: A missing value is less than any number, as it is in SAS.
  part: expressions
  file: pyimpl/expressions/comparing.py
  old: 'on_numbers, on_texts))'
  new: 'on_numbers, on_texts) | left.missing & ~right.missing)'
  study: acp-103-042
  fails: list-deviations
  spares: screen-failures

- name: round-half-even
  error: "`round` takes a half to the even digit."
  part: expressions
  file: pyimpl/expressions/functions.py
  old: 'partial(_arithmetic, round_half_away)'
  new: 'partial(_arithmetic, lambda x, d=0: np.rint(x * 10.0**d) / 10.0**d)'
  study: cdiscpilot01
  fails: derived-subjects
  spares: 14-4.01
  quick: true

- name: max-of-missing
  error: The largest of several items is missing if any of them is.
  part: expressions
  file: pyimpl/expressions/functions.py
  old: 'np.fmax'
  new: 'np.maximum'
  study: acp-103-042
  fails: list-aims
  spares: screen-failures

- name: binary-threshold
  error: Limits are compared in binary, so a computed value exactly on one falls to either side.
  part: expressions
  file: pyimpl/frames/numeric.py
  old: 'np.less(left, right), nearly_equal(left, right)'
  new: 'np.less(left, right), np.equal(left, right)'
  study: cdiscpilot01
  fails: sap-lab-change
  spares: 14-4.01

- name: dropped-subject
  error: One subject is lost from the population.
  part: selection
  file: pyimpl/outputs/population.py
  old: 'take_rows(frame, mask(population["where"], frame))'
  new: 'take_rows(frame, np.flatnonzero(mask(population["where"], frame))[1:])'
  study: cdiscpilot01
  fails: 14-2.01
  spares: flow
  quick: true

- name: population-ignored
  error: Records of subjects outside the population are analysed.
  part: selection
  file: pyimpl/outputs/selection.py
  old: 'found.in_population & mask('
  new: 'mask('
  study: cdiscpilot01
  fails: 14-3.13
  spares: 14-4.01
