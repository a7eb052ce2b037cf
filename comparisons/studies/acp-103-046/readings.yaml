# How this plan reads what the SAP leaves unclear. ../pimavanserin/readings.yaml has those that three plans share.
readings:
  ukraine: >-
    The data flag the subjects whom the conflict in Ukraine affects (SAP 3.7). Every table is made again without
    them. Listings are not.
  printed-decimals: >-
    SAP 5.1 counts decimals from those of the raw data. The SDI is computed and not rounded, so it is taken to
    have one.
  sdi-missing: >-
    The SDI (SAP 5.2.5) may lack at most one frequency and at most one severity.
  esrs-subscales: >-
    SAP 5.2.8 does not say which ESRS-A items form each subscale. They are runs of 10, 6, 6 and 2 items, in the
    SAP's order. The subscales are only listed.
  never-dosed: >-
    SAP 8 summarises the baseline of everyone randomised, but 5.3 defines it by the first dose. For a subject
    who was never dosed, it is the last result.
  expected-last-dose: >-
    The expected last dose (SAP 5.4.1) is on the day of the end-of-study visit, or of the data extract for a
    subject who is still on study.
  expected-visits: >-
    The data say which visits were expected of each subject (SAP 7).
  before-covid: >-
    A record from before anyone asked about COVID-19 counts as unrelated to it (SAP 7 and 14.1.2).
  history: >-
    SAP 8.2 does not name the variables of the neuropsychiatric history. They are the disease, the cause of
    dementia, and the time since diagnosis and since symptoms began.
  gcas-history: >-
    SAP 8.2 does not define suicidality by the GCAS. The table gives both any rating above 0, and a rating of 3
    or 4.
  compliance: >-
    The formula of SAP 11.2 is lost from the text. That of ACP-103-042 is used: tablets dispensed less those
    returned, over two a day.
  subgroup-tables: >-
    Each subgroup of SAP 12.5 gets every efficacy table, and those of the ESRS-A and the MMSE.
  kenward-roger: >-
    Kenward-Roger (SAP 13.2) is DDFM=KR of PROC MIXED. The observed margins are those of the rows in the model.
  ancova-effect-size: >-
    The effect size of the ANCOVA (SAP 13.3) is the difference over the residual SD.
  anti-dementia: >-
    Anti-dementia medication at baseline (SAP 13.4.1) is a concomitant drug of that ATC class that was begun by
    the first dose.
  responder-test: >-
    The p-value of SAP 13.4.2.2 is that of the Cochran-Mantel-Haenszel test. The limits are Yan and Su's, with
    the same weights.
  pareto-missing: >-
    With a dimension missing, there is no Pareto class among the observed cases (SAP 13.4.4.2). Under LOCF, each
    dimension is carried forward alone.
  before-the-extension: >-
    An event that starts before the first dose of the extension is emergent, even over 30 days after the last
    dose (SAP 14.1). One that starts on the extension's first day belongs to the extension.
  extension-events: >-
    SAP 14.1.1 lists all events, but 14.1 reports those after the extension's first dose with ACP-103-047 only.
    The listings leave them out.
  fatal-events: >-
    SAP 14.1.1 counts fatal events within 30 days of the last dose. The onset decides, as for any emergent
    event.
  all-values-by-visit: >-
    SAP 14.3.5.3 considers all values after baseline, and unlike its sister SAPs does not confine that to the
    overall count. So a subject counts at Week 4 or 8 if any value in that window is important.
  vital-sign-criteria: >-
    SAP 14.3.6.2 cites Table 4 for vital signs. It means Table 5.
  worst-tracing: >-
    The interpretation of a visit with several tracings is the worst of them (SAP 14.3.7.2.3).
  top-qtcf-categories: >-
    The top QTcF categories of SAP 14.3.7.1 overlap their neighbours. They are read as over 500, and a change of
    over 60.
  strict-qtc-limits: >-
    SAP 14.3.7.2.2 counts values that "meet or exceed" a table whose QTc limits are strict. The table decides,
    so 500 and a change of 60 are not important.
  gcas-ratings: >-
    A subject counts under every GCAS rating that they were given after baseline (SAP 14.3.9.2).
