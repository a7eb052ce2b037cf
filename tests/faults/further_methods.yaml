# Methods that no bundled SAP uses, on the CDISC pilot's data, for faults to be planted in.
format: 1
study: CDISCPILOT01, further methods
datasets:
  adsl: ../../comparisons/studies/cdiscpilot01/data/adsl.csv.xz
  adae: ../../comparisons/studies/cdiscpilot01/data/adae.csv.xz
  adtte: ../../comparisons/studies/cdiscpilot01/data/adtte.csv.xz
  adas: ../../comparisons/studies/cdiscpilot01/data/adqsadas.csv.xz
  scores:
    from: adas
    steps:
      - filter: PARAMCD == "ACTOT" and ANL01FL == "Y" and AVISITN > 0 and missing(DTYPE)
      - compute: {BETTER: CHG < 0}
  week24: {from: scores, steps: [{filter: AVISITN == 24}]}
treatment: {variable: TRTP, levels: [Placebo, Xanomeline Low Dose, Xanomeline High Dose]}
populations:
  all: {dataset: adsl, treatment: {population_variable: TRT01P}}
defaults: {population: all, dataset: week24}
outputs:
  - {id: cox, method: cox, dataset: adtte, time: AVAL, event: CNSR == 0, covariates: [AGE], strata: [SEX], margin: {upper: 6}}
  - {id: log-rank, method: kaplan_meier, dataset: adtte, time: AVAL, event: CNSR == 0, strata: [SEX], weighted_tests: [peto], rmst: [100]}
  - {id: counts, method: count_regression, model: MMSETOT ~ TRT01P + AGE, exposure: TRTDUR, family: negative-binomial, crude: true, dataset: adsl, treatment: {variable: TRT01P}}
  - {id: rates, method: incidence, dataset: adae, treatment: {variable: TRTA}, where: TRTEMFL == "Y", terms: [AESEV], exposure: {variable: TRTDUR, onset: ASTDY}}
  - {id: t-test, method: t_test, variable: CHG}
  - {id: ranks, method: rank_test, variable: CHG, null_value: 0}
  - {id: strata, method: proportion, response: CHG < 0, difference: miettinen-nurminen, strata: [SEX], ratio: miettinen-nurminen}
  - {id: pairs, method: proportion, response: AVAL < 20, paired_with: BASE < 20, difference: tango}
  - {id: risks, method: logistic, model: BETTER ~ TRTP + BASE, risk_difference: ge}
  - {id: gee, method: gee, dataset: scores, model: BETTER ~ TRTP + AVISITN, visit: {variable: AVISITN}, correlation: exchangeable}
  - {id: dunnett, method: ancova, model: CHG ~ TRTP + BASE, adjust: dunnett}
  - {id: between-within, method: mmrm, dataset: scores, model: CHG ~ TRTP * AVISITN, visit: {variable: AVISITN}, df: between-within}
  - id: holm
    method: testing_sequence
    procedure: holm
    hypotheses:
      - {label: low, output: cox, keys: {contrast: Xanomeline Low Dose - Placebo}}
      - {label: high, output: cox, keys: {contrast: Xanomeline High Dose - Placebo}}
      - {label: response, output: risks, keys: {contrast: Xanomeline High Dose - Placebo}}
