# The efficacy analyses of one `group` of patients. efficacy.yaml includes this file for each.
variables:
  responses:
    - {id: panss, name: PANSS total down by 30% or more, dataset: adpanss, ever: panss_ever,
       readings: panss-response}
    - {id: cgi, name: CGI-I much or very much improved, dataset: adcgi, ever: cgi_ever, readings: []}
  bars: {type: lsmeans, title: LS means with 90% limits, style: bar}
  forests:
    - {type: forest, title: Responders with 90% limits, table: proportions}
    - {type: forest, title: Differences from placebo with 90% limits, table: differences}
  odds_ratios: {type: forest, title: Odds ratios with 90% limits, scale: log}
  units: [{column: SITEID, name: site, missing: subjects}, {column: RATER, name: rater, missing: rows}]

defaults:
  subgroup: $group.where
  readings: [nominal-visits, $group.readings]
  visit: {variable: VISIT, order_by: VISITNUM}

outputs:
  # Scores, as observed
  - for_each: {set: [$fas, $pp], endpoint: $endpoints}
    id: mmrm-$endpoint.code-$set.id-$group.id
    title: $endpoint.name, MMRM, $set.name, $group.name
    sap: [$endpoint.sap, $group.sap]
    readings: [mmrm-defaults, site-pooling, $endpoint.readings]
    display: {decimals: 0}
    method: mmrm
    dataset: adeff
    population: $set.id
    where: PARAMCD == "$endpoint.code" and ANLFL == "Y"
    model: CHG ~ ARM * VISIT + SITE_${set.id}_${group.id} + BL_$endpoint.code
    covariance: [us, ar1, cs]
    residuals: true
    figures:
      - $bars
      - {type: residuals, title: Pearson residuals against fitted values}
      - {type: qq, title: Normal quantile plot of the normalised residuals}

  # Scores, sensitivity analyses
  - defaults: {dataset: adeff, population: fas, where: ANLFL == "Y"}
    outputs:
      - for_each: {endpoint: $endpoints}
        id: imputed-$endpoint.code-$group.id
        title: $endpoint.name, multiple imputation, $group.name
        sap: [$endpoint.sap, "4.1.5", $group.sap]
        readings: [imputation, site-pooling, $endpoint.readings]
        display: {decimals: 0}
        method: multiple_imputation
        subgroup: not missing(BL_$endpoint.code)
        where: PARAMCD == "$endpoint.code"
        model: CHG ~ ARM * VISIT + SITE_fas_$group.id + BL_$endpoint.code
        analysis: CHG ~ ARM + SITE_fas_$group.id + BL_$endpoint.code
        strategy: mar
        weights: observed-margins
        imputations: 20
        seed: 500036
        figures: [$bars]
      - for_each: {unit: $units}
        id: by-$unit.name-$group.id
        title: PANSS positive subscale, change at week 4 by $unit.name, $group.name
        readings: [missing-values]
        sap: ["4.7.1", $group.sap]
        method: summary
        where: PARAMCD == "POS" and VISIT == "Week 4"
        by: [$unit.column]
        variables: [CHG]
        missing_counts: $unit.missing
        statistics: $statistics

  # Responses
  - for_each: {response: $responses}
    defaults:
      sap: ["4.7.2", $group.sap]
      readings: $response.readings
      response: RESPONSE == "Y"
      observed: not missing(RESPONSE)
      interval: wilson
      model: RESPONSE ~ ARM + BL_TOTAL + COUNTRY
      difference: proportion-test
    outputs:
      - for_each: {set: [$fas, $pp]}
        defaults: {population: $set.id}
        outputs:
          - id: responders-$response.id-$set.id-$group.id
            title: $response.name, observed cases, $set.name, $group.name
            readings: [proportion-test]
            method: proportion
            dataset: $response.dataset
            where: $weekly
            by: $visit
            figures: $forests
          - id: logistic-$response.id-$set.id-$group.id
            title: $response.name at any week, logistic regression, $set.name, $group.name
            readings: [logistic-model]
            method: logistic
            dataset: $response.ever
            where: not missing(BL_TOTAL)
            figures: [$odds_ratios]
      - id: responders-$response.id-nri-$group.id
        title: $response.name, missing taken as no response, $group.name
        readings: [proportion-test]
        sap: ["4.7.2", "4.1.5", $group.sap]
        method: proportion
        dataset: $response.dataset
        population: fas
        where: $weekly
        by: $visit
        missing: non-responder
        figures: $forests
      - id: logistic-$response.id-nri-$group.id
        title: $response.name at any week, logistic regression, missing taken as no response, $group.name
        sap: ["4.7.2", "4.1.5", $group.sap]
        readings: [logistic-model]
        method: logistic
        dataset: ${response.ever}_imputed
        population: fas
        where: not missing(BL_TOTAL)
        figures: [$odds_ratios]
