# Sample size, disposition, deviations and exposure.
variables:
  stopped_early: SSFL == "Y" and EXPOSURE < 28

outputs:
  - id: power
    title: Power to detect an effect size of 0.5
    readings: [power]
    sap: "2.4"
    method: power
    statements:
      - {label: 50 a group, test: t-test, n: 50, difference: 0.5, power: 0.8, dropout: 0.1}
      - {label: If adjusted for two doses, test: t-test, alpha: 0.05, n: 50, difference: 0.5,
         power: 0.8, dropout: 0.1}

  - id: data-adsl
    title: Subject-level dataset
    sap: ["3.1", "4.1.1.3", "4.1.1.4", "4.1.1.5", "4.1.1.6"]
    method: dataset
    dataset: adsl
    treatment: none
    keys: [USUBJID]
    columns: [ACTARM, SETS, TRTSDT, TRTEDT, EXPOSURE, ADHERENCE, COMPLFL, AGE, DISYEARS, EXACDAYS,
              BL_TOTAL, SITE_fas_all, SITE_pp_all]

  - defaults: {sap: "4.2", dataset: adsl, total: true}
    outputs:
      - id: screening
        title: Patients screened and randomised
        method: criteria
        population: screened
        treatment: none
        total: false
        criteria:
          - {label: Screened, when: not missing(RFICDT)}
          - {label: Not eligible, when: FASFL == "N"}
          - {label: Randomised, when: FASFL == "Y"}
        figures: [{type: consort, title: "CONSORT diagram: enrolment", flow: [Screened, Randomised]}]
      - id: consort
        title: Flow of randomised patients
        sap: ["4.2", "3.1"]
        method: criteria
        population: fas
        criteria:
          - {label: Full analysis set, when: FASFL == "Y"}
          - {label: Not dosed, when: SSFL == "N"}
          - {label: Safety set, when: SSFL == "Y"}
          - {label: Adverse event, when: $stopped_early and DCSREAS == "ADVERSE EVENT"}
          - {label: Death, when: $stopped_early and DCSREAS == "DEATH"}
          - {label: Lack of efficacy, when: $stopped_early and DCSREAS == "LACK OF EFFICACY"}
          - {label: Lost to follow-up, when: $stopped_early and DCSREAS == "LOST TO FOLLOW-UP"}
          - {label: Withdrew, when: $stopped_early and DCSREAS == "WITHDRAWAL BY SUBJECT"}
          - {label: Completed treatment, when: SSFL == "Y" and EXPOSURE >= 28}
          - {label: Major deviation, when: PPREAS == "Major deviation"}
          - {label: Per-protocol set, when: PPFL == "Y"}
        figures:
          - type: consort
            title: "CONSORT diagram: treatment and analysis"
            flow: [Full analysis set, Safety set, Completed treatment, Per-protocol set]
      - id: analysis-sets
        title: Patients in each analysis set
        sap: ["4.2", "3.1"]
        method: frequency
        population: fas
        variables: [FASFL, PPFL, SSFL, PSFL, PSPCFL]
      - id: exclusions
        title: Why randomised patients are left out of each analysis set
        method: frequency
        population: fas
        variables: [SSREAS, PPREAS, PSREAS, PSPCREAS]
        denominator: population
      - for_each: {set: [$ss, $fas, $pp]}
        id: completion-$set.id
        title: Completion, and the reason and study month of early termination, $set.name
        readings: [study-month]
        method: frequency
        population: $set.id
        variables: [EOSSTT, DCSREAS, EOSMONTH]
        denominator: population
      - id: deviations
        title: Major and minor protocol deviations
        sap: ["4.2", "3.3"]
        method: incidence
        dataset: addv
        population: ss
        terms: [DVCAT, DVDECOD]
      - id: listing-ineligible
        title: Entry criteria not met by patients who were not randomised
        method: listing
        dataset: ie
        population: screened
        treatment: none
        keys: [VISIT, USUBJID, IETEST]
        columns: [RFICDT]
      - id: listing-exclusions
        title: Patients left out of the per-protocol or pharmacokinetic sets
        method: listing
        population: fas
        where: PPFL == "N" or PSPCFL == "N"
        keys: $patient
        columns: [PPREAS, PSREAS, PSPCREAS]
      - id: listing-deviations
        title: Protocol deviations
        sap: ["3.3", "4.1.4"]
        method: listing
        dataset: addv
        population: fas
        keys: [$patient, DVDECOD, DVSEQ]
        columns: [DVCAT, ADT, ADY]

  - defaults: {sap: "4.8.4", readings: [compliers], dataset: adsl, population: ss, total: true}
    outputs:
      - id: exposure
        title: Days of exposure, capsules taken and adherence (%)
        method: summary
        missing_counts: subjects
        variables: [EXPOSURE, CAPSULES, ADHERENCE]
        statistics: $statistics
      - id: patient-years
        title: Extent of exposure in patient-years
        method: summary
        variables: [PATYEARS]
        statistics: [n, sum]
      - id: compliers
        title: Patients who took at least 23 full doses
        method: frequency
        variables: [COMPLFL]
