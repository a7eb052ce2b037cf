# Partial dates, treatment emergence and medication periods.
- name: partial-date-bound
  error: A partial end date becomes the first day of its month, not the last.
  part: step impute_date
  file: pyimpl/derive/events.py
  old: 'first if bound == "first" else last'
  new: 'first'
  study: cdiscpilot01
  fails: sap-medications
  spares: 14-4.01

- name: partial-date-anchor
  error: A partial start date in the month of first dose is not moved to that dose.
  part: step impute_date
  file: pyimpl/derive/events.py
  old: 'absent | within'
  new: 'absent'
  study: acp-103-042
  fails: list-events-all
  spares: screen-failures

- name: partial-date-anchor-last-day
  error: "A first dose on the last day of a partial date's month is held to be outside it: `<` for `<=`."
  part: step impute_date
  file: pyimpl/derive/events.py
  old: '(np.floor(anchor) <= last)'
  new: '(np.floor(anchor) < last)'
  study: acp-103-070
  fails: list-events-all
  spares: list-history

- name: partial-date-absent
  error: A wholly missing start date is left missing.
  part: step impute_date
  file: pyimpl/derive/events.py
  old: 'absent | within'
  new: 'within'
  study: acp-103-042
  fails: data-events
  spares: screen-failures

- name: partial-date-after-end
  error: An imputed date may fall after the latest that it can be.
  part: step impute_date
  file: pyimpl/derive/events.py
  old: '~full & (date > latest)'
  new: 'False'
  study: acp-103-042
  fails: list-events-all
  spares: screen-failures

- name: full-date-capped
  error: The cap on imputed dates also moves dates that were recorded in full.
  part: step impute_date
  file: pyimpl/derive/events.py
  old: '~full & (date > latest), np.fmax(latest, first)'
  new: 'date > latest, np.where(full, latest, np.fmax(latest, first))'
  study: acp-103-070
  fails: list-medications
  spares: list-history

- name: partial-date-thirty-days
  error: Every month is taken to have 30 days.
  part: step impute_date
  file: pyimpl/frames/dates.py
  old: 'calendar.monthrange(year, int(month))[1]'
  new: '30'
  study: acp-103-042
  fails: data-events
  spares: screen-failures

- name: partial-year-end
  error: A year alone ends on 1 December.
  part: step impute_date
  file: pyimpl/frames/dates.py
  old: 'day_number(year, 12, 31)'
  new: 'day_number(year, 12, 1)'
  study: acp-103-042
  fails: data-events
  spares: screen-failures

- name: emergent-not-day-one
  error: An event on the day of first dose is not treatment-emergent.
  part: step treatment_emergent
  file: pyimpl/derive/events.py
  old: '~start.before(first_dose)'
  new: '~(start.first_day <= first_dose.first_day)'
  study: acp-103-070
  fails: list-events-withdrawal
  spares: list-history

- name: emergent-day-thirty
  error: An event on the 30th day after the last dose is not treatment-emergent.
  part: step treatment_emergent
  file: pyimpl/derive/events.py
  old: 'start.first_day > last_dose'
  new: 'start.first_day >= last_dose'
  study: acp-103-042
  fails: list-events-all
  spares: screen-failures
  quick: true

- name: emergent-day-thirty-one
  error: An event on the 31st day after the last dose is treatment-emergent.
  part: step treatment_emergent
  file: pyimpl/derive/events.py
  old: '+ options["days_after"])'
  new: '+ options["days_after"] + 1)'
  study: acp-103-042
  fails: list-events-all
  spares: screen-failures

- name: emergent-ignores-also
  error: The SAP's further rule for counting an event as treatment-emergent is left out.
  part: step treatment_emergent
  file: pyimpl/derive/events.py
  old: 'if options["also"] is not None:'
  new: 'if False:'
  study: acp-103-046
  fails: list-events-all
  spares: covid-screen-failures-all

- name: emergent-ignores-unless
  error: An event that the SAP rules out, such as one that ended before dosing, is treatment-emergent.
  part: step treatment_emergent
  file: pyimpl/derive/events.py
  old: 'if options["unless"] is not None:'
  new: 'if False:'
  study: acp-103-042
  fails: list-events-all
  spares: screen-failures

- name: emergent-never-dosed
  error: A subject who was never dosed has treatment-emergent events.
  part: step treatment_emergent
  file: pyimpl/derive/events.py
  old: 'emergent & ~first_dose.missing'
  new: 'emergent'
  study: acp-103-070
  fails: list-events-covid
  spares: list-history

- name: prior-on-day-one
  error: A medication stopped on the day of first dose is prior, not concomitant.
  part: step medication_period
  file: pyimpl/derive/events.py
  old: 'prior = end.before(first_dose)'
  new: 'prior = (end.last_day <= first_dose.first_day)'
  study: cdiscpilot01
  fails: sap-medications
  spares: 14-4.01
  quick: true

- name: post-on-last-day
  error: A medication started on the day of last dose is post-treatment, not concomitant.
  part: step medication_period
  file: pyimpl/derive/events.py
  old: 'last_dose.before(start)'
  new: '(start.first_day >= last_dose.last_day)'
  study: cdiscpilot01
  fails: sap-medications
  spares: 14-4.01

- name: ongoing-is-prior
  error: An ongoing medication is prior, because a missing end date sorts low as it does in SAS.
  part: step medication_period
  file: pyimpl/derive/events.py
  old: 'prior = end.before(first_dose)'
  new: 'prior = end.before(first_dose) | end.missing'
  study: cdiscpilot01
  fails: sap-medications
  spares: 14-4.01

- name: partial-date-leaves-month
  error: The cap on an imputed date may move it out of the month that was recorded.
  part: step impute_date
  file: pyimpl/derive/events.py
  old: 'np.fmax(latest, first)'
  new: 'latest'
  study: acp-103-070
  fails: data-events
  spares: list-history

- name: partial-date-flag
  error: A date in a month of 31 days is flagged as lacking its month, not its day.
  part: step impute_date
  file: pyimpl/derive/events.py
  old: '_calendar(first, unit) == _calendar(last, unit) for'
  new: '(_calendar(first, unit) == _calendar(last, unit)) & ((last - first != 30) | (unit == "Y")) for'
  study: acp-103-070
  fails: data-events
  spares: list-history
