# How all three plans read what their SAPs leave to dataset specifications, which are not public.
readings:
  day-one: >-
    No times are collected. An assessment on day 1 is taken to come before the dose, as the baseline window
    says.
  incomplete-assessment: >-
    The SAP may prefer the more complete of two assessments in a window. One without a score is passed over.
    Otherwise the one nearest to the target day is taken, and then the later.
  partial-last-dose: >-
    A last dose with only its month is the expected date if that lies in the month. Otherwise it is the day of
    the month that is nearest to the expected date.
  partial-event-start: >-
    A partial or missing start of an event is the day of the first dose if the date allows it, and otherwise the
    earliest day. It is never after the event's end, where the date allows. Listings show a study day only for a
    full date.
  partial-medication-dates: >-
    Partial or missing dates of a medication give the widest period that they allow, so that a doubtful
    medication is concomitant.
  laboratory-text: >-
    A result of <3 is analysed as 3, and >2000 as 2000. Other text is only listed.
  normal-limit: >-
    A laboratory value on a normal limit is normal.
  dipstick-grades: >-
    A dipstick result of "Moderate" is 2+. Protein of 100 mg/dL and glucose of 500 mg/dL are important, as 2+
    is.
  qtcf-categories: >-
    The tracings of one visit are averaged, and a mean need not be whole. So "451 to 480" means above 450 and up
    to 480, and likewise for the other categories.
  kit-not-returned: >-
    All of a kit that was not returned counts as taken.
  exposure-curve: >-
    The event in the curve of exposure is leaving early. Subjects who completed, or are still on study, are
    censored.
  important-value-listing: >-
    A listing of PCI values holds every record of a subject and parameter that has such a value.
  suicidality-events: >-
    The event counts of the C-SSRS are the numbers of assessments with a yes.
