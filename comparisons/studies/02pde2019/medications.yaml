# Prior and concomitant medication.
datasets:
  adcm:
    from: cm
    sap: ["4.1.1.1", "4.1.1.13", "4.1.5"]
    readings: [medication-periods]
    steps:
      - join: {dataset: dosing, columns: [TRTSDT, TRTSDTM, TRTEDT]}
      - impute_date: {text: CMSTDTC, into: ASTDT, bound: first, flag: ASTDTF}
      - impute_date: {text: CMENDTC, into: AENDT, bound: last, flag: AENDTF}
      - study_day: {date: ASTDT, reference: TRTSDT, into: ASTDY}
      - study_day: {date: AENDT, reference: TRTSDT, into: AENDY}
      - medication_period: {}
      - compute:
          # On day 1 the time of day decides, where it is known.
          PERIOD: >-
            case(PREFL == "Y" or hours(TRTSDTM, CMENDTC, null) < 0, "Prior",
            CONFL == "Y", "Concomitant", "After treatment")
          ATC2: concat(substring(CMATC, 1, 3), " ", CMATC2)
          ATC4: concat(substring(CMATC, 1, 5), " ", CMATC4)
          START: concat(CMSTDTC, case(ASTDTF == "M", "-99-99", ASTDTF == "D", "-99"))
          END: concat(CMENDTC, case(AENDTF == "M", "-99-99", AENDTF == "D", "-99"))

outputs:
  - id: medication
    title: Prior and concomitant medication by ATC levels 2 and 4
    sap: "4.5"
    method: incidence
    dataset: adcm
    population: ss
    where: PERIOD in ("Prior", "Concomitant")
    by: [PERIOD]
    terms: [ATC2, ATC4]
    total: true
  - id: listing-medication
    title: Medication, with estimated study days flagged (D day, M month and day)
    sap: ["4.5", "4.1.1.13", "4.1.4"]
    method: listing
    dataset: adcm
    population: fas
    keys: [$patient, CMSEQ]
    columns: [CMDECOD, PERIOD, START, ASTDY, ASTDTF, END, AENDY, AENDTF]
    order: [SITEID, USUBJID, CMDECOD, AENDT]
