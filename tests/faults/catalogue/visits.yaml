# Study days, windows, baselines and LOCF.
- name: day-zero
  error: "The day of first dose is Day 0: `>` for `>=`."
  part: step study_day
  file: pyimpl/derive/windows.py
  old: '(elapsed >= 0)'
  new: '(elapsed > 0)'
  study: acp-103-070
  fails: data-events
  spares: list-history

- name: day-before-dose
  error: One is added to days before the first dose too, so Day -1 becomes Day 0.
  part: step study_day
  file: pyimpl/derive/windows.py
  old: '(elapsed >= 0)'
  new: '1'
  study: acp-103-042
  fails: list-vitals
  spares: screen-failures

- name: window-ends-early
  error: "A visit window ends a day early: `<` for `<=`."
  part: step window
  file: pyimpl/derive/windows.py
  old: '(day <= last)'
  new: '(day < last)'
  study: cdiscpilot01
  fails: derived-cibic
  spares: 14-4.01
  quick: true

- name: window-starts-late
  error: "A visit window starts a day late: `>` for `>=`."
  part: step window
  file: pyimpl/derive/windows.py
  old: '(day >= first)'
  new: '(day > first)'
  study: cdiscpilot01
  fails: derived-cibic
  spares: 14-4.01

- name: window-tie-earlier
  error: Of two records equally far from the target day the earlier is taken, where the SAP says the later.
  part: step window
  file: pyimpl/derive/windows.py
  old: 'day if options["ties"] == "earlier" else -day'
  new: 'day'
  study: acp-103-070
  fails: data-ecg-readings
  spares: list-history

- name: window-tie-later
  error: Of two records equally far from the target day the later is taken, where the SAP says the earlier.
  part: step window
  file: pyimpl/derive/windows.py
  old: 'day if options["ties"] == "earlier" else -day'
  new: '-day'
  study: cdiscpilot01
  fails: derived-npix
  spares: 14-4.01
  quick: true

- name: window-signed-distance
  error: The distance from the target day keeps its sign, so the first record wins and not the closest.
  part: step window
  file: pyimpl/derive/windows.py
  old: 'np.abs(day - each_row("target", float))'
  new: 'day - each_row("target", float)'
  study: cdiscpilot01
  fails: derived-cibic
  spares: 14-4.01

- name: window-target-off
  error: The target day is off by one.
  part: step window
  file: pyimpl/derive/windows.py
  old: 'np.abs(day - each_row("target", float))'
  new: 'np.abs(day + 1 - each_row("target", float))'
  study: acp-103-070
  fails: data-ecg-readings
  spares: list-history

- name: window-same-day
  error: Of two records on one day, the wrong one is analysed.
  part: step window
  file: pyimpl/derive/windows.py
  old: '*sort_keys(frame, options["then_by"] or ())'
  new: '*(-key for key in sort_keys(frame, options["then_by"] or ()))'
  study: acp-103-070
  fails: list-vitals-pci
  spares: list-history

- name: window-ignores-where
  error: A record that may not be analysed, such as one with no value, can win its window.
  part: step window
  file: pyimpl/derive/windows.py
  old: '(place >= 0) & wanted'
  new: 'place >= 0'
  study: acp-103-046
  fails: vitals-pci-by-visit-all
  spares: covid-screen-failures-all

- name: pick-first-for-last
  error: The first record on treatment is taken for the last.
  part: step pick
  file: pyimpl/derive/visits.py
  old: '1 if options["take"] == "first" else -1'
  new: '1'
  study: cdiscpilot01
  fails: 14-7.03
  spares: 14-4.01

- name: baseline-first
  error: Baseline is the first value before dosing, not the last.
  part: step baseline
  file: pyimpl/derive/visits.py
  old: '[-key for key in sort_keys(frame, options["order"])]'
  new: 'sort_keys(frame, options["order"])'
  study: 02pde2019
  fails: cssrs-shifts
  spares: screening

- name: baseline-missing-value
  error: Baseline is the last record before dosing even when it has no value.
  part: step baseline
  file: pyimpl/derive/visits.py
  old: 'before & ~value.missing'
  new: 'before'
  study: 02pde2019
  fails: data-panss-baseline
  spares: data-adeff

- name: change-reversed
  error: Change is baseline minus value.
  part: step baseline
  file: pyimpl/derive/visits.py
  old: 'difference(value.data, base.data)'
  new: 'difference(base.data, value.data)'
  study: cdiscpilot01
  fails: 14-7.03
  spares: 14-4.01

- name: change-before-dose
  error: Records before dosing get a change from baseline.
  part: step baseline
  file: pyimpl/derive/visits.py
  old: 'np.where(after, '
  new: 'np.where(True, '
  study: cdiscpilot01
  fails: 14-7.03
  spares: 14-4.01

- name: percent-change-offset
  error: Percent change in PANSS is taken without subtracting the scale's floor of 30.
  part: step baseline
  file: pyimpl/derive/visits.py
  old: 'base.data - options["offset"]'
  new: 'base.data'
  study: 02pde2019
  fails: responders-panss-fas-all
  spares: screening

- name: previous-across-subjects
  error: A lag runs across subjects, so a first record gets someone else's last value.
  part: step previous
  file: pyimpl/derive/visits.py
  old: 'source[rows[1:][follows]] = rows[:-1][follows]'
  new: 'source[rows[1:]] = rows[:-1]'
  study: 02pde2019
  fails: troughs-pspc
  spares: screening

- name: previous-missing-value
  error: The previous record is used even when it has no value.
  part: step previous
  file: pyimpl/derive/visits.py
  old: 'mask(options["where"], frame) & ~value.missing'
  new: 'mask(options["where"], frame)'
  study: cdiscpilot01
  fails: sap-lab-change
  spares: 14-4.01

- name: locf-carries-baseline
  error: LOCF carries baseline forward where the SAP does not.
  part: step locf
  file: pyimpl/derive/visits.py
  old: 'if not options["carry_baseline"]:'
  new: 'if False:'
  study: cdiscpilot01
  fails: derived-adas-locf-on-treatment
  spares: 14-4.01
  quick: true

- name: locf-never-baseline
  error: LOCF leaves baseline behind where the SAP carries it.
  part: step locf
  file: pyimpl/derive/visits.py
  old: 'if not options["carry_baseline"]:'
  new: 'if True:'
  study: cdiscpilot01
  fails: derived-adas-locf
  spares: 14-4.01

- name: locf-not-first-visit
  error: "LOCF does not carry the first visit after baseline: `>` for `>=`."
  part: step locf
  file: pyimpl/derive/visits.py
  old: 'number >= listed.min()'
  new: 'number > listed.min()'
  study: cdiscpilot01
  fails: derived-cibic-locf
  spares: 14-4.01

- name: locf-leaves-gaps
  error: LOCF fills visits after dropout but not a gap between two visits.
  part: step locf
  file: pyimpl/derive/visits.py
  old: '(listed < until[:, None])'
  new: 'np.isinf(until[:, None])'
  study: cdiscpilot01
  fails: derived-cibic-locf
  spares: 14-4.01
