# Sections 12 and 13. Each comparison is made within each stage, and the two are then weighted equally.
variables:
  hamd: {id: hamd, code: HAMD, name: HAMD-17, response: CHG, baseline: BASE, decimals: 0,
         sap: "13.1.1", per_protocol: "13.1.2 (1)"}
  sds: {id: sds, code: SDS, name: SDS, response: CHG, baseline: BASE, decimals: 2, sap: "13.2", per_protocol: "13.2"}
  other_repeated:
    - {id: cgis, code: CGIS, name: CGI-S, response: CHG, baseline: BASE, decimals: 0, sap: "13.3"}
    - {id: cgii, code: CGII, name: CGI-I, response: AVAL, baseline: CGISBL, decimals: 0, sap: "13.3"}
    - {id: kss, code: KSS, name: KSS, response: CHG, baseline: BASE, decimals: 0, sap: "13.3"}
    - {id: bis, code: BIS, name: BIS-11, response: CHG, baseline: BASE, decimals: 0, sap: "13.3"}
    - {id: sis, code: SIS, name: SIS, response: CHG, baseline: BASE, decimals: 0, sap: "13.3"}
  subgroups:
    - {id: men, label: men, where: SEX == "M"}
    - {id: women, label: women, where: SEX == "F"}
    - {id: white, label: white subjects, where: RACEGR == "White"}
    - {id: not-white, label: other races, where: RACEGR == "Not white"}
    - {id: to-40, label: aged 18 to 40, where: AGE <= 40}
    - {id: over-40, label: aged over 40, where: AGE > 40}
    - {id: under-24, label: baseline HAMD-17 under 24, where: HAMDBL < 24}
    - {id: from-24, label: baseline HAMD-17 of 24 or more, where: HAMDBL >= 24}

outputs:
  - for_each: {view: [$views, $look_back]}
    id: efficacy-scores-$view.id
    title: Efficacy scores and their changes by visit ($view.label)
    sap: "12"
    method: summary
    dataset: adqs_$view.period
    population: fas_$view.set
    where: ANL02FL == "Y" and PARAMCD in ("HAMD", "SDS", "CGIS", "CGII", "PCS", "MCS", "DAI", "KSS", "SFI", "BIS", "SIS")
    by: [PARAMCD, AVISITN, AVISIT]
    variables: [AVAL, CHG]

  - for_each: {scale: [$hamd, $sds, $other_repeated]}
    outputs:
      - include: mmrm.yaml
        with: {id: $scale.id, label: full analysis set, set: fas, subjects: [], sections: [$scale.sap, "5.1", "12.2", "12.3"]}
  - id: testing-sequence
    title: HAMD-17 first, and SDS only if that succeeds
    sap: "12.4"
    method: testing_sequence
    hypotheses:
      - {label: HAMD-17, output: mmrm-hamd-weighted, better: lower}
      - {label: SDS, output: mmrm-sds-weighted, better: lower}
  - for_each: {scale: [$hamd, $sds]}
    outputs:
      - include: mmrm.yaml
        defaults: {readings: [per-protocol]}
        with: {id: $scale.id-per-protocol, label: per-protocol set, set: pas, subjects: [], sections: $scale.per_protocol}
      - for_each: {group: $subgroups}
        outputs:
          - include: mmrm.yaml
            with: {id: $scale.id-$group.id, label: $group.label, set: fas, subjects: $group.where, sections: "12.5"}

  # Each arm has its own means, slopes and covariance, so only placebo data shape the imputations.
  - for_each: {stage: [{id: stage1, label: Stage 1, seed: 1030421}, {id: stage2, label: Stage 2, seed: 103042}]}
    id: placebo-imputation-$stage.id
    title: HAMD-17 with placebo-based multiple imputation ($stage.label)
    sap: "13.1.2 (2)"
    readings: [placebo-imputation]
    display: {decimals: 0}
    method: multiple_imputation
    dataset: adqs_$stage.id
    population: fas_$stage.id
    where: PARAMCD == "HAMD" and ANL02FL == "Y" and AVISITN > 0
    model: CHG ~ TRTP * AVISIT * HAMDBL
    analysis: CHG ~ TRTP + HAMDBL
    visit: {variable: AVISIT, order_by: AVISITN}
    covariance_by_arm: true
    strategy: copy-reference
    imputations: 100
    seed: $stage.seed
    bounds: {lower: 0 - HAMDBL, upper: 52 - HAMDBL}
  - include: weighted.yaml
    defaults: {display: {decimals: 0}}
    with: {name: placebo-imputation, what: HAMD-17 with placebo-based multiple imputation, at: {visit: Week 5}, sections: "13.1.2 (2)"}

  - for_each:
      rate:
        - {id: remission, name: HAMD-17 remission, when: AVAL <= 7}
        - {id: response, name: HAMD-17 response, when: PCHG <= -50}
    outputs:
      - for_each: {stage: $stages}
        id: $rate.id-$stage.id
        title: $rate.name by visit, missing as failure ($stage.label)
        readings: [rates-by-visit]
        sap: "13.3"
        method: proportion
        dataset: adqs_$stage.id
        population: fas_$stage.id
        where: PARAMCD == "HAMD" and ANL02FL == "Y" and AVISITN > 0
        by: [AVISITN, AVISIT]
        response: $rate.when
        missing: non-responder
      - include: weighted.yaml
        with: {name: $rate.id, what: $rate.name, at: {AVISIT: Week 5}, sections: "13.3"}
  - for_each: {stage: $stages}
    id: cgii-improved-$stage.id
    title: CGI-I much or very much improved, missing as not improved ($stage.label)
    readings: [cgii-not-assessed]
    sap: "13.3"
    method: proportion
    dataset: adqs_$stage.id
    population: fas_$stage.id
    where: PARAMCD == "CGII" and ANL02FL == "Y" and AVISITN > 0
    by: [AVISITN, AVISIT]
    response: AVAL <= 2
    missing: non-responder
  - for_each: {view: [{id: 10weeks, label: ten weeks on one treatment, set: 10weeks, period: 10weeks}, $look_back],
               rate: [{id: hamd, code: HAMD, when: {Remission: AVAL <= 7, Response: PCHG <= -50}},
                      {id: cgii, code: CGII, when: {Improved: AVAL <= 2}}]}
    id: $rate.id-rates-$view.id
    title: $rate.code rates by visit, missing as failure ($view.label)
    sap: "12"
    method: proportion
    dataset: adqs_$view.period
    population: fas_$view.set
    where: PARAMCD == "$rate.code" and ANL02FL == "Y" and AVISITN > 0
    by: [AVISITN, AVISIT]
    response: $rate.when
    missing: non-responder
    difference: none

  - for_each:
      scale:
        - {id: pcs, code: PCS, name: SF-12 physical summary, better: higher, decimals: 1}
        - {id: mcs, code: MCS, name: SF-12 mental summary, better: higher, decimals: 1}
        - {id: dai, code: DAI, name: DAI-10, better: higher, decimals: 0}
        - {id: sfi, code: SFI, name: MGH-SFI, better: lower, decimals: 2}
      case:
        - {id: observed, label: observed cases, where: missing(DTYPE)}
        - {id: locf, label: LOCF, where: []}
    defaults: {readings: [printed-decimals], display: {decimals: $scale.decimals}}
    outputs:
      - for_each: {stage: $stages}
        id: ancova-$scale.id-$case.id-$stage.id
        title: $scale.name at Week 5, $case.label ($stage.label)
        sap: "13.3"
        method: ancova
        dataset: week5_$stage.id
        population: fas_$stage.id
        where: [PARAMCD == "$scale.code", $case.where]
        model: CHG ~ TRTP + BASE
        better: $scale.better
        tests: false
      - include: weighted.yaml
        with: {name: ancova-$scale.id-$case.id, what: "$scale.name, $case.label", at: {}, sections: "13.3"}
