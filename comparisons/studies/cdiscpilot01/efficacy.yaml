# The efficacy tables, on the stored analysis data, as the study report has them.
readings:
  pairwise-always: >-
    SAP 7.3 allows pairwise comparisons only after a significant dose response. The study report prints
    them always, and so do these outputs. The doses are 0, 54 and 81 mg.
  repeated-measures: >-
    The model of SAP 10.1.1 takes observed records only. The study report's LS means are the average over
    Weeks 8, 16 and 24, despite its title. The output has that average and each week.
  npix-mean: >-
    SAP 10.2.1 averages all available totals of Weeks 4 to 24. The study report averages one total from
    each window, which leaves out 56. Table 14-3.12 follows the report, and sap-npix-mean the SAP.
  cibic-test: >-
    SAP 16.1 does not say which CMH test is meant. The study report prints that of row mean scores over
    site groups, although its footnote names Pearson's.

datasets:
  npix_mean:
    from: npix
    readings: [npix-mean]
    steps:
      - filter: PARAMCD == "NPTOT"
      - compute: {IN_PERIOD: 'if(4 <= AVISITN <= 24, AVAL, null)'}
      - aggregate:
          by: [USUBJID, TRTP, TRTPN]
          columns:
            BASE: max(BASE)
            AVAL: mean(if(ANL01FL == "Y", IN_PERIOD, null))
            MEAN_OF_ALL: mean(IN_PERIOD)

  adas_by_visit:
    from: adas
    steps:
      - filter: PARAMCD == "ACTOT" and ANL01FL == "Y"
      - compute: {LOCF: 'if(AVISITN > 0, AVAL, null)', WINDOWED: 'if(missing(DTYPE), AVAL, null)'}
      - pivot_longer: {columns: [WINDOWED, LOCF], names_to: RECORDS, values_to: AVAL}

  cibic_categories:
    from: cibic
    steps:
      - categorize:
          variable: AVAL
          into: AVALC
          categories:
            Marked improvement: == 1
            Moderate improvement: == 2
            Minimal improvement: == 3
            No change: == 4
            Minimal worsening: == 5
            Moderate worsening: == 6
            Marked worsening: == 7

variables:
  adas_change:
    dataset: adas
    where: PARAMCD == "ACTOT" and ANL01FL == "Y"
    sap: ["10.1.1", "7.3", "8.1", "13.1"]
    readings: [pairwise-always]
    model: CHG ~ TRTP + SITEGR1 + BASE
    describe: [BASE, AVAL, CHG]
    display: {decimals: 0}

defaults:
  population: efficacy
  method: ancova
  factors: [SITEGR1]
  dose: TRTPN
  contrasts: all

outputs:
  - for_each:
      at:
        - {week: 24, adas: 14-3.01, cibic: 14-3.02}
        - {week: 8, adas: 14-3.03, cibic: 14-3.04}
        - {week: 16, adas: 14-3.05, cibic: 14-3.06}
    defaults: {where: AVISITN == $at.week, production: $report}
    outputs:
      - defaults: $adas_change
        outputs:
          - id: $at.adas
            title: ADAS-Cog (11), change to Week $at.week, LOCF
      - id: $at.cibic
        title: CIBIC+ at Week $at.week, LOCF
        sap: ["10.1.2", "7.3", "8.1", "13.1"]
        readings: [pairwise-always]
        dataset: cibic
        where: ANL01FL == "Y"
        model: AVAL ~ TRTP + SITEGR1
        describe: [AVAL]
        display: {decimals: 0}

  - defaults: $adas_change
    outputs:
      - id: 14-3.07
        title: ADAS-Cog (11), change to Week 24, completers, observed
        population: completers
        where: AVISITN == 24 and missing(DTYPE)
        production: $report
      - for_each:
          sex:
            - {code: M, name: men, id: 14-3.08}
            - {code: F, name: women, id: 14-3.09}
        id: $sex.id
        title: ADAS-Cog (11), change to Week 24 in $sex.name, LOCF
        sap: ["7.2", "10.1.1", "13.1"]
        subgroup: SEX == "$sex.code"
        where: AVISITN == 24
        figures: [{type: forest, title: Differences at Week 24 in $sex.name}]
        production: $report

  - id: 14-3.10
    title: ADAS-Cog (11) over time, windowed and LOCF
    sap: ["10.1.1", "13.1"]
    method: summary
    dataset: adas_by_visit
    by: [RECORDS, AVISITN]
    variables: [AVAL, BASE, CHG]
    display: {decimals: 0}
    figures:
      - {type: box, title: Change by week, x: AVISITN, keys: {variable: CHG, RECORDS: WINDOWED}}
    production: $report

  - id: 14-3.11
    title: ADAS-Cog (11), repeated measures
    sap: ["10.1.1", "13.1"]
    readings: [repeated-measures]
    method: mmrm
    dataset: adas
    where: PARAMCD == "ACTOT" and ANL01FL == "Y" and missing(DTYPE) and AVISITN > 0
    model: CHG ~ TRTP * AVISIT + SITEGR1 + BASE * AVISIT
    visit: {variable: AVISIT, order_by: AVISITN}
    covariance: [us, toep]
    df: kenward-roger-linear
    weights: equal
    display: {decimals: 0}
    figures: [{type: lsmeans, title: LS mean change in ADAS-Cog (11)}]
    production: $report

  - defaults: {sap: "10.2.1", readings: [pairwise-always], dataset: npix_mean, display: {decimals: 0}}
    outputs:
      - id: 14-3.12
        title: NPI-X, mean of Weeks 4 to 24
        model: AVAL ~ TRTP + SITEGR1 + BASE
        describe: [BASE, AVAL]
        production: $report
      - id: sap-npix-mean
        title: NPI-X, mean of all totals of Weeks 4 to 24
        model: MEAN_OF_ALL ~ TRTP + SITEGR1 + BASE
        describe: [BASE, MEAN_OF_ALL]

  - defaults:
      sap: "16.1"
      dataset: cibic
      where: ANL01FL == "Y"
      by: [AVISITN]
      display: {p_value_decimals: 4}
      production: $report
    outputs:
      - id: 14-3.13
        title: CIBIC+ by category, CMH test over sites, LOCF
        readings: [cibic-test]
        method: cmh
        variable: AVAL
        strata: [SITEGR1]
      - id: 14-3.13-counts
        table: 14-3.13
        title: CIBIC+ by category, LOCF
        method: frequency
        dataset: cibic_categories
        variables: [AVALC]
        levels:
          AVALC:
            - Marked improvement
            - Moderate improvement
            - Minimal improvement
            - No change
            - Minimal worsening
            - Moderate worsening
            - Marked worsening
