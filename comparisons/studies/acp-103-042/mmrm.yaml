# The analysis of section 13.1.1, for one `scale` in one `set`, narrowed to `subjects`.
defaults: {display: {decimals: $scale.decimals}}

outputs:
  - for_each: {stage: $stages}
    id: mmrm-$id-$stage.id
    title: $scale.name, repeated measures, $label ($stage.label)
    readings: [kenward-roger]
    sap: $sections
    method: mmrm
    dataset: adqs_$stage.id
    population: ${set}_$stage.id
    subgroup: $subjects
    where: PARAMCD == "$scale.code" and ANL02FL == "Y" and AVISITN > 0 and not missing($scale.baseline)
    model: $scale.response ~ TRTP * AVISIT + $scale.baseline * AVISIT
    visit: {variable: AVISIT, order_by: AVISITN}
    covariance: [us, toeph, csh, ar1h, toep, cs, ar1, vc]
    df: kenward-roger-sas
    better: lower
    tests: false
    figures: [{type: lsmeans, title: LS mean and SE by visit, whiskers: se}]
  - include: weighted.yaml
    with: {name: mmrm-$id, what: "$scale.name, $label", at: {visit: Week 5}}
