# Summaries, counts and listings.
- name: sd-over-n
  error: The standard deviation divides by n, not n - 1.
  part: method summary
  file: pyimpl/stats/descriptive.py
  old: 'ratio(self.squares, self.n - 1)'
  new: 'ratio(self.squares, self.n)'
  study: cdiscpilot01
  fails: 14-4.01
  spares: 14-1.01

- name: numpy-quartiles
  error: Quartiles follow NumPy's default, not SAS's definition.
  part: method summary
  file: pyimpl/stats/descriptive.py
  old: 'if definition == "sas":'
  new: 'if False:'
  study: cdiscpilot01
  fails: 14-4.01
  spares: 14-1.01

- name: anova-df
  error: The ANOVA's error has N - 1 degrees of freedom, not N - k.
  part: method summary
  file: pyimpl/stats/descriptive.py
  old: 'size - samples))'
  new: 'size - 1))'
  study: cdiscpilot01
  fails: 14-2.01
  spares: 14-1.01

- name: geometric-cv
  error: The geometric CV is the SD of the logs.
  part: method nca
  file: pyimpl/stats/descriptive.py
  old: 'np.expm1(self._logs.sd**2)'
  new: 'self._logs.sd**2'
  study: 02pde2019
  fails: pk-profiles
  spares: screening

- name: percent-of-all
  error: Percentages count subjects with a missing value in their denominator.
  part: method frequency
  file: pyimpl/outputs/frequency.py
  old: '(options["denominator"] == "all")'
  new: 'True'
  study: 02pde2019
  fails: baseline-activity-ss
  spares: screening

- name: percent-of-observed
  error: Percentages are of subjects with a record, not of the population.
  part: method frequency
  file: pyimpl/outputs/frequency.py
  old: 'return n, layout.population()'
  new: 'pass'
  study: acp-103-046
  fails: covid-screen-failures-all
  spares: list-deviations-major-covid

- name: events-for-subjects
  error: A subject with two events counts twice.
  part: method incidence
  file: pyimpl/outputs/incidence.py
  old: 'n = np.sum([layout.count_subjects('
  new: 'n = np.sum([layout.count_rows('
  study: cdiscpilot01
  fails: sap-serious-events
  spares: 14-4.01
  quick: true

- name: every-severity
  error: A subject counts at every severity that they had, not once at the worst.
  part: method incidence
  file: pyimpl/outputs/incidence.py
  old: 'n = -np.diff(at_least, axis=1, append=0)'
  new: 'n = np.minimum(events, at_least)'
  study: cdiscpilot01
  fails: events-by-severity
  spares: 14-4.01

- name: frequent-over-five
  error: Events in at least 5% become events in over 5%.
  part: method incidence
  file: pyimpl/outputs/incidence.py
  old: 'or_equal=True'
  new: 'or_equal=False'
  study: acp-103-042
  fails: teae-frequent-stage2
  spares: movement-disorders-overall-assessed-stage2

- name: frequent-in-every-arm
  error: A frequent event must reach 5% in every arm, not in any.
  part: method incidence
  file: pyimpl/outputs/incidence.py
  old: 'or_equal=True).any('
  new: 'or_equal=True).all('
  study: acp-103-042
  fails: teae-frequent-stage1
  spares: movement-disorders-overall-assessed-stage1

- name: sorted-by-all-arms
  error: Terms are sorted by their count in all arms, not in the arms that the SAP names.
  part: method incidence
  file: pyimpl/outputs/incidence.py
  old: 'options["sort_arms"] or layout.arms'
  new: 'layout.arms'
  study: cdiscpilot01
  fails: 14-5.01
  spares: 14-4.01

- name: uncoded-label
  error: An event with no coded term gets a blank line, not `Uncoded`.
  part: method incidence
  file: pyimpl/outputs/incidence.py
  old: 'UNCODED, texts.data'
  new: '"", texts.data'
  study: acp-103-070
  fails: teae-by-term-open-label
  spares: analysis-set

- name: subgroup-denominator
  error: A subgroup's percentages are of the whole arm.
  part: method frequency
  file: pyimpl/outputs/counting.py
  old: 'if name in subjects]'
  new: 'if False]'
  study: acp-103-046
  fails: disposition-safety-by-region-all
  spares: medications-Concomitant-covid-all

- name: fisher-table
  error: Fisher's test is given the events and the arm's size, not those without an event.
  part: method incidence
  file: pyimpl/outputs/arm_tests.py
  old: 'denominator - n]'
  new: 'denominator]'
  study: cdiscpilot01
  fails: 14-5.02
  spares: 14-4.01

- name: shift-transposed
  error: A shift table has baseline and post-baseline swapped.
  part: method shift
  file: pyimpl/outputs/shift.py
  old: 'size + before) * size + after'
  new: 'size + after) * size + before'
  study: 02pde2019
  fails: cssrs-shifts
  spares: screening

- name: shift-denominator
  error: Shift percentages are of the baseline category, not of the arm.
  part: method shift
  file: pyimpl/outputs/shift.py
  old: 'options["denominator"] == "baseline"'
  new: 'True'
  study: 02pde2019
  fails: cssrs-shifts
  spares: screening

- name: criteria-denominator
  error: The denominator includes subjects who could not meet the criterion, such as those abnormal at baseline.
  part: method criteria
  file: pyimpl/outputs/criteria.py
  old: 'layout.count_subjects(assessed, size)'
  new: 'layout.count_subjects(layout.groups.codes, size)'
  study: acp-103-070
  fails: vitals-pci-by-visit-open-label
  spares: analysis-set

- name: criteria-records
  error: Records that meet a criterion are counted, not subjects.
  part: method criteria
  file: pyimpl/outputs/criteria.py
  old: 'layout.count_subjects(met, size)'
  new: 'layout.count_rows(met, size)'
  study: cdiscpilot01
  fails: sap-lab-threshold
  spares: 14-4.01

- name: listing-order
  error: A listing is sorted by its keys and not as the SAP asks.
  part: method listing
  file: pyimpl/outputs/listing.py
  old: 'group, *stated, '
  new: 'group, '
  study: 02pde2019
  fails: listing-history
  spares: screening

- name: dataset-single-precision
  error: A derived dataset is stored in single precision, as a short SAS length would do.
  part: method dataset
  file: pyimpl/outputs/dataset.py
  old: '    return [list_rows("dataset", data, options, ranked=False)]'
  new: |2-
        table = list_rows("dataset", data, options, ranked=False)
        short = dict.fromkeys(table.frame.drop(columns=table.keys).select_dtypes(float), "float32")
        return [Table(table.name, table.keys, table.frame.astype(short))]
  study: cdiscpilot01
  fails: derived-adas
  spares: 14-4.01
