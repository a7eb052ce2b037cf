# How this plan reads what the SAP leaves unclear. ../pimavanserin/readings.yaml has those that three plans share.
readings:
  power-sizes: >-
    SAP 3.5 does not give the sizes behind its power. They are taken as 42 and 126 in Stage 1, and 70% of the
    126, or 44 an arm, in Stage 2. That gives 80.5%.
  non-response: >-
    Non-response (SAP 4) is derived from the items of the HAMD-17, and not taken from the site. A responder who
    was randomised again is in no Stage 2 set.
  per-protocol: >-
    The deviations that exclude a subject from a per-protocol set (SAP 4) are those of that stage which the data
    mark as affecting efficacy.
  printed-decimals: >-
    SAP 5.1 counts decimals from those of the raw data. The SF-12 summaries are computed and not rounded, so
    they are taken to have one.
  hamd-items: >-
    SAP 5.2.1 does not say which HAMD-17 items have three points. They are items 4 to 6, 12 to 14, 16 and 17.
    Each imputed item is rounded, and not the total. The same holds for the BIS-11 and the SIS.
  second-randomisation: >-
    The day of the second randomisation is Week 5, wherever it falls (SAP 5.3). Everything after it belongs to
    Stage 2, and stands for a visit only from day 40, where Week 6 begins.
  late-week-5: >-
    For a subject who is not randomised again, Stage 1 lasts to the Week 5 visit, as in SAP 7, 11 and 14.1. If
    that visit is after day 39, it counts in the overall summaries of Stage 1 (SAP 5.3.2), but for no visit of
    that stage.
  never-dosed: >-
    SAP 8 summarises the baseline of everyone randomised, but 5.3 defines it by the first dose. For a subject
    who was never dosed, it is the last result.
  expected-last-dose: >-
    The expected last dose (SAP 5.4) is on the day of the end-of-study visit.
  leaving-by-stage: >-
    SAP 6 asks for reasons for leaving by stage. REASON counts those who left within the stage, which for Stage
    1 means without a Week 5 visit. The Stage 1 tables also give DCREASON, which counts everyone who left at any
    time.
  stage-2-baseline: >-
    The baseline of Stage 2 (SAP 8 and 12.5) is Week 5, for the HAMD-17 subgroups too. Height and MADRS are
    measured only before Stage 1.
  end-of-stage-1-dosing: >-
    Dosing in Stage 1 (SAP 10.1) ends on the day before the first dose from the Week 5 kit.
  two-treatments: >-
    Over ten weeks, a subject who changed treatment counts under both (SAP 11), so each treatment has its own
    table.
  kenward-roger: >-
    The SAS code of SAP 13.1.1 is redacted. Kenward-Roger is taken as DDFM=KR of PROC MIXED.
  placebo-imputation: >-
    The code of SAP 13.1.2 is redacted. Values after dropout are imputed by copy-reference, from a model with
    each arm's own means, baseline slopes and covariance, so placebo data alone shape them. An earlier gap is
    missing at random. The seeds and the 100 imputations are the SAP's, and totals are held between 0 and 52.
    SAS's random numbers cannot be reproduced.
  rates-by-visit: >-
    Remission and response (SAP 13.3) are tabulated at each visit. Only Week 5 is weighted over the stages.
  cgii-not-assessed: >-
    A CGI-I of 0 (SAP 13.3) is missing in the MMRM, and counts as not improved in the rates.
  aims-total: >-
    The AIMS total of 42 (SAP 14.6) is ten items from 0 to 4 and two dental items of 0 or 1. Dyskinesia is
    missing if any of the first seven items is.
