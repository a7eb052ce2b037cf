# Steps that compute, combine and reshape.
- name: compute-out-of-order
  error: Computed columns are all read from the incoming row, so a column that was just recoded is used with its old value.
  part: step compute
  file: pyimpl/derive/tables.py
  old: "    for name, tree in columns.items():\n        values = vector(tree, frame)"
  new: "    incoming = frame\n    for name, tree in columns.items():\n        values = vector(tree, with_columns(frame, dict(incoming.items())))"
  study: acp-103-046
  fails: list-lab-local
  spares: covid-screen-failures-all

- name: filter-loses-last-row
  error: A subsetting loop stops one record short.
  part: step filter
  file: pyimpl/derive/tables.py
  old: 'return take_rows(frame, mask(options["where"], frame))'
  new: 'return take_rows(frame, np.flatnonzero(mask(options["where"], frame))[:-1])'
  study: cdiscpilot01
  fails: 14-3.10
  spares: 14-4.01

- name: keep-drops-incomplete
  error: Keeping columns also drops each record in which one of them is missing.
  part: step keep
  file: pyimpl/derive/tables.py
  old: 'return only(frame, options["columns"])'
  new: 'return only(frame, options["columns"]).dropna().reset_index(drop=True)'
  study: 02pde2019
  fails: data-adeff
  spares: data-panss-baseline

- name: rename-out-of-step
  error: A renamed column comes back in sorted order, so its values land on other records.
  part: step rename
  file: pyimpl/derive/tables.py
  old: '{new: frame[old] for'
  new: '{new: frame[old].sort_values(ignore_index=True) for'
  study: 02pde2019
  fails: data-adeff
  spares: data-panss-baseline

- name: append-loses-first-row
  error: The first appended record is skipped as though it were a header.
  part: step append
  file: pyimpl/derive/tables.py
  old: 'stack([frame, context.rows(options)])'
  new: 'stack([frame, context.rows(options).iloc[1:]])'
  study: acp-103-042
  fails: screening
  spares: screen-failures

- name: join-inner-for-left
  error: An inner join for a left join drops subjects with no matching record.
  part: step join
  file: pyimpl/derive/tables.py
  old: 'options["how"] == "left"'
  new: 'False'
  study: cdiscpilot01
  fails: flow
  spares: 14-4.01
  quick: true

- name: join-left-for-inner
  error: A left join for an inner join keeps records that have no match.
  part: step join
  file: pyimpl/derive/tables.py
  old: 'options["how"] == "left"'
  new: 'True'
  study: 02pde2019
  fails: listing-deviations
  spares: data-panss-baseline

- name: category-lower-open
  error: A value on a category's lower bound is left out of it.
  part: step categorize
  file: pyimpl/derive/tables.py
  old: 'in_interval(values, interval)'
  new: 'in_interval(values, {**interval, "lower_closed": False})'
  study: cdiscpilot01
  fails: derived-subjects
  spares: 14-4.01

- name: category-upper-closed
  error: "A value on a cut point goes to the category below: `<=` for `<`."
  part: step categorize
  file: pyimpl/derive/tables.py
  old: 'in_interval(values, interval)'
  new: 'in_interval(values, {**interval, "upper_closed": True})'
  study: cdiscpilot01
  fails: derived-subjects
  spares: 14-4.01

- name: longer-keeps-missing
  error: Transposing makes a record for each test that was not done.
  part: step pivot_longer
  file: pyimpl/derive/reshape.py
  old: '(not options["drop_missing"])'
  new: 'True'
  study: cdiscpilot01
  fails: 14-3.10
  spares: 14-4.01

- name: wider-zero-for-missing
  error: Transposing fills an item that was not answered with 0.
  part: step pivot_wider
  file: pyimpl/derive/reshape.py
  old: 'return with_columns(groups.keys, added)'
  new: 'return with_columns(groups.keys, added).fillna(dict.fromkeys(names, 0))'
  study: cdiscpilot01
  fails: derived-adas
  spares: 14-4.01

- name: aggregate-median-for-mean
  error: Replicates are combined by their median, not their mean.
  part: step aggregate
  file: pyimpl/derive/reshape.py
  old: 'samples.mean)'
  new: 'samples.percentile(50))'
  study: cdiscpilot01
  fails: 14-3.12
  spares: 14-4.01

- name: aggregate-ignores-where
  error: A subject's summary takes in records that its condition excludes, such as baseline.
  part: step aggregate
  file: pyimpl/derive/reshape.py
  old: 'counted = mask(options["where"], frame)'
  new: 'counted = mask(None, frame)'
  study: 02pde2019
  fails: pk-variability
  spares: data-panss-baseline

- name: aggregate-counts-missing
  error: A count of values includes the missing ones.
  part: step aggregate
  file: pyimpl/derive/reshape.py
  old: 'np.flatnonzero(counted & ~values.missing)'
  new: 'np.flatnonzero(counted & (~values.missing | (call["function"] == "n")))'
  study: acp-103-042
  fails: screening
  spares: screen-failures

- name: aggregate-min-for-max
  error: The lowest value is taken for the highest.
  part: step aggregate
  file: pyimpl/derive/reshape.py
  old: '"max": _extreme(-1)'
  new: '"max": _extreme(1)'
  study: acp-103-070
  fails: data-ecg-readings
  spares: list-history
