# Who was studied.
readings:
  reasons-for-stopping: >-
    SAP 9.1 does not say whose reasons are counted. As in the study report, they are those of subjects who
    did not complete Week 24, and each test compares one reason with all other subjects.
  origin: >-
    SAP 9.2 asks for race. The study report prints origin, which is race with Hispanic as a level of
    its own. It counts the one subject without a BMI under 25, as the stored data do.

datasets:
  screened:
    from: dm
    steps:
      - join: {dataset: adsl, columns: [ITTFL, COMP24FL]}

  demographics:
    from: adsl
    steps:
      - compute:
          ORIGIN: >-
            case(ETHNIC == "HISPANIC OR LATINO", "Hispanic", RACE == "WHITE", "Caucasian",
                 RACE == "BLACK OR AFRICAN AMERICAN", "African Descent", "Other")

defaults: {dataset: adsl, population: itt, total: true}

outputs:
  - id: power
    title: Power with 100 subjects an arm
    sap: "5"
    method: power
    statements:
      - {label: ADAS-Cog (11), test: t-test, n: 100, difference: 3.0, sd: 6.5, power: 0.9}
      - {label: CIBIC+, test: t-test, n: 100, difference: 0.36, sd: 0.9, power: 0.8}

  - id: flow
    title: From screening to completion
    sap: ["9.1", "6"]
    method: criteria
    dataset: screened
    population: null
    treatment: none
    total: false
    criteria:
      - {label: Screened, when: not missing(USUBJID)}
      - {label: Screen failure, when: missing(ITTFL)}
      - {label: Randomized, when: ITTFL == "Y"}
      - {label: Stopped before Week 24, when: COMP24FL == "N"}
      - {label: Completed Week 24, when: COMP24FL == "Y"}
    figures: [{type: consort, title: Subject flow, flow: [Screened, Randomized, Completed Week 24]}]

  - id: 14-1.01
    title: Populations
    sap: ["9.1", "6", "13.1"]
    method: criteria
    criteria:
      - {label: Intent-To-Treat (ITT), when: ITTFL == "Y"}
      - {label: Safety, when: SAFFL == "Y"}
      - {label: Efficacy, when: EFFFL == "Y"}
      - {label: Complete Week 24, when: COMP24FL == "Y"}
      - {label: Complete Study, when: DCREASCD == "Completed"}
    production: $report

  - id: 14-1.02
    title: Completion of Week 24, and reasons for stopping before it
    sap: ["9.1", "13.1"]
    readings: [reasons-for-stopping]
    method: criteria
    fisher: true
    criteria:
      - {label: Completed Week 24, when: COMP24FL == "Y"}
      - {label: Early termination, when: COMP24FL == "N"}
      - {label: Completion status missing, when: missing(COMP24FL)}
      - {label: Adverse Event, when: COMP24FL == "N" and DCREASCD == "Adverse Event"}
      - {label: Death, when: COMP24FL == "N" and DCREASCD == "Death"}
      - {label: Lack of Efficacy, when: COMP24FL == "N" and DCREASCD == "Lack of Efficacy"}
      - {label: Lost to Follow-up, when: COMP24FL == "N" and DCREASCD == "Lost to Follow-up"}
      - {label: Subject decided to withdraw, when: COMP24FL == "N" and DCREASCD == "Withdrew Consent"}
      - label: Physician decided to withdraw subject
        when: COMP24FL == "N" and DCREASCD == "Physician Decision"
      - {label: Protocol criteria not met, when: COMP24FL == "N" and DCREASCD == "I/E Not Met"}
      - {label: Protocol Violation, when: COMP24FL == "N" and DCREASCD == "Protocol Violation"}
      - {label: Sponsor Decision, when: COMP24FL == "N" and DCREASCD == "Sponsor Decision"}
      - {label: Reason for early termination missing, when: COMP24FL == "N" and missing(DCREASCD)}
    display: {p_value_decimals: 4}
    production: $report

  - id: completion-by-arm
    title: Completion of Week 24 on the high dose and on placebo (not in the SAP or the report)
    method: association
    subgroup: TRT01P != "Xanomeline Low Dose"
    variable: COMP24FL

  - defaults:
      sap: ["7.1", "13.1"]
      method: criteria
      criteria:
        - {label: ITT, when: ITTFL == "Y"}
        - {label: Efficacy, when: EFFFL == "Y"}
        - {label: Completed Week 24, when: COMP24FL == "Y"}
      production: $report
    outputs:
      - {id: 14-1.03, title: Subjects by site in each population, by: [SITEGR1, SITEID]}
      - {id: 14-1.03-total, table: 14-1.03, title: Total of all sites in each population}

  - defaults: {sap: "9.2", display: {p_value_decimals: 4}}
    outputs:
      - id: 14-2.01
        title: Demographic and baseline measurements
        sap: ["9.2", "13.1"]
        method: summary
        variables: [AGE, MMSETOT, DURDIS, EDUCLVL, WEIGHTBL, HEIGHTBL, BMIBL]
        test: anova
        production: $report
      - id: 14-2.01-categories
        table: 14-2.01
        title: Demographic and baseline categories
        readings: [origin]
        method: frequency
        dataset: demographics
        variables: [AGEGR1, SEX, ORIGIN, DURDSGR1, BMIBLGR1]
        levels:
          AGEGR1: ["<65", 65-80, ">80"]
          BMIBLGR1: ["<25", 25-<30, ">=30"]
        test: chi-square
        production: $report
      - id: sap-race
        title: Race and BMI category as the SAP has them
        readings: [origin]
        method: frequency
        dataset: subjects
        variables: [RACE, BMI_GROUP]
        levels: {BMI_GROUP: ["<25", 25-<30, ">=30"]}
        test: chi-square
      - id: 14-2.01-mmse
        title: Baseline MMSE by treatment and site (in the SAP, not in the report)
        method: ancova
        model: MMSETOT ~ TRTP + SITEGR1
        factors: [SITEGR1]
