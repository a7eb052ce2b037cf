# Sections 13 and 14.2, for one `run`: every scale, overall and in each subgroup of section 12.5.
variables:
  groups:
    - {id: overall, label: all subjects, where: [], sap: [], readings: []}
    - id: drp
      label: dementia-related psychosis
      where: not missing(DEMENTIA) and PSYCHOSIS == "Y"
      sap: "12.5"
      readings: subgroup-tables
    - id: ad
      label: Alzheimer's disease
      where: DEMENTIA == "Alzheimer's disease"
      sap: "12.5"
      readings: subgroup-tables
    - id: adp
      label: Alzheimer's disease psychosis
      where: DEMENTIA == "Alzheimer's disease" and PSYCHOSIS == "Y"
      sap: "12.5"
      readings: subgroup-tables
    - id: other-psychosis
      label: psychosis in other dementias
      where: DEMENTIA in ("Vascular", "Frontotemporal", "Lewy bodies") and PSYCHOSIS == "Y"
      sap: "12.5"
      readings: subgroup-tables
  repeated:
    - {id: cgis, code: CGIS, name: CGI-S, sap: "13.4.1", set: full, better: lower, decimals: 0,
       model: CHG ~ TRTP * AVISIT + REGION + ANTIDEM + BASE * AVISIT, readings: anti-dementia}
    - {id: cgii, code: CGII, name: CGI-I, sap: "13.4.2.1", set: full, better: lower, decimals: 0,
       model: AVAL ~ TRTP * AVISIT + REGION + ANTIDEM + CGISBL * AVISIT, readings: anti-dementia}
    - {id: sdi, code: SDI, name: SDI, sap: "13.4.3", set: full, better: lower, decimals: 1,
       model: CHG ~ TRTP * AVISIT + REGION + BASE * AVISIT, readings: [sdi-missing, printed-decimals]}
    - {id: esrs, code: ESRS, name: ESRS-A, sap: "14.2.1", set: safety, better: lower, decimals: 0,
       model: CHG ~ TRTA * AVISIT + REGION + BASE * AVISIT, readings: []}
    - {id: mmse, code: MMSE, name: MMSE, sap: "14.2.2", set: safety, better: higher, decimals: 0,
       model: CHG ~ TRTA * AVISIT + REGION + BASE * AVISIT, readings: []}
  cases:
    - {id: observed, label: observed cases, where: missing(DTYPE), sap: []}
    - {id: locf, label: LOCF, where: [], sap: "12.3"}

outputs:
  - for_each: {group: $groups}
    defaults:
      readings: $group.readings
      dataset: adqs_all
      population: full
      subgroup: $group.where
      weights: observed-margins
      tests: false
    outputs:
      - defaults: {where: ANL02FL == "Y"}
        outputs:
          - id: efficacy-scores-$group.id-$run.id
            title: CGI, SDI and EQ-5D-5L VAS by visit, $group.label ($run.label)
            sap: ["13.1", $group.sap, $run.sap]
            readings: [sdi-missing]
            method: summary
            where: PARAMCD in ("CGIS", "CGII", "SDI", "EQVAS")
            by: [PARAMCD, AVISITN, AVISIT]
            variables: [AVAL, CHG]
          - id: safety-scores-$group.id-$run.id
            title: ESRS-A, its global ratings and MMSE by visit, $group.label ($run.label)
            sap: ["14.2.1", "14.2.2", $group.sap, $run.sap]
            method: summary
            population: safety
            where: starts_with(PARAMCD, "ESRS") or PARAMCD == "MMSE"
            by: [PARAMCD, AVISITN, AVISIT]
            variables: [AVAL, CHG]
          - for_each: {scale: $repeated}
            id: mmrm-$scale.id-$group.id-$run.id
            title: $scale.name, repeated measures, $group.label ($run.label)
            sap: [$scale.sap, "5.1", "12.2", "13.2", $group.sap, $run.sap]
            readings: [kenward-roger, $scale.readings]
            display: {decimals: $scale.decimals}
            method: mmrm
            population: $scale.set
            where: PARAMCD == "$scale.code" and AVISITN > 0
            model: $scale.model
            visit: {variable: AVISIT, order_by: AVISITN}
            covariance: [us, toeph, csh, ar1h, toep, cs, ar1, vc]
            df: kenward-roger-sas
            better: $scale.better
            figures: [{type: lsmeans, title: LS mean and SE by visit, whiskers: se}]
          - for_each: {missing: [exclude, non-responder]}
            id: cgii-responders-$missing-$group.id-$run.id
            title: CGI-I responders, missing values $missing, $group.label ($run.label)
            sap: ["13.4.2.2", $group.sap, $run.sap]
            readings: [responder-test]
            method: proportion
            where: PARAMCD == "CGII" and AVISITN > 0
            by: [AVISITN, AVISIT]
            response: AVAL <= 2
            missing: $missing
            difference: mantel-haenszel
            strata: [REGION]

      - for_each: {case: $cases}
        defaults: {dataset: adeq, where: $case.where, sap: ["13.4.4.2", $case.sap, $group.sap, $run.sap]}
        outputs:
          - id: eq5d-vas-$case.id-$group.id-$run.id
            title: EQ-5D-5L VAS at Week 8, $case.label, $group.label ($run.label)
            sap: ["13.4.4.1", "13.3", $case.sap, $group.sap, $run.sap]
            readings: [ancova-effect-size]
            display: {decimals: 0}
            method: ancova
            where: PARAMCD == "EQVAS" and AVISITN == 8
            model: CHG ~ TRTP + REGION + BASE
            better: higher
          - id: eq5d-dimensions-$case.id-$group.id-$run.id
            title: EQ-5D-5L dimensions, $case.label, $group.label ($run.label)
            method: frequency
            where: PARAMCD != "EQVAS"
            by: [PARAMCD, AVISITN, AVISIT]
            variables: [AVAL]
            levels: {AVAL: [1, 2, 3, 4, 5]}
          - id: eq5d-pareto-$case.id-$group.id-$run.id
            title: Pareto classes of health change, $case.label, $group.label ($run.label)
            method: frequency
            dataset: pareto
            variables: [PCHC]
            levels: {PCHC: [Improved, Mixed, No change, Worsened]}
