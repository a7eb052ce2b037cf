# Sections 6 to 11.
variables:
  set_names:
    - {id: ras, label: randomised set}
    - {id: sas, label: safety set}
    - {id: fas, label: full analysis set}
    - {id: pas, label: per-protocol set}

defaults: {total: true}

outputs:
  - id: screening
    title: Screenings, people screened and randomisations, by site
    sap: "6"
    method: listing
    dataset: screening
    treatment: none
    keys: [SITE]
    columns: [SCREENED, PEOPLE, RANDOMISED, STAGE2]
  - id: screen-failures
    title: Reasons for screen failure
    sap: "6"
    method: frequency
    dataset: ie
    population: failed
    treatment: none
    variables: [REASON]
    repeated_subjects: allow  # a screening may fail for several reasons
    denominator: population

  - for_each: {stage: $stages}
    defaults: {dataset: adsl_$stage.id}
    outputs:
      - for_each: {set: $set_names}
        defaults: {population: "${set.id}_$stage.id"}
        outputs:
          - id: disposition-$set.id-$stage.id
            title: Dosing, completion, reasons for leaving and sites, $set.label ($stage.label)
            readings: [leaving-by-stage, per-protocol]
            sap: ["6", "4"]
            method: frequency
            variables: [SAFFL, LEFTFL, STATUS, $stage.reasons, SITEID]
            denominator: population
          - id: demographics-$set.id-$stage.id
            title: Baseline measurements and depression history, $set.label ($stage.label)
            sap: "8"
            method: summary
            variables: [AGE, HEIGHTBL, WEIGHTBL, BMIBL, MADRSBL, HAMDBL, SDSBL, CGISBL,
                        ONSETAGE, DIAGAGE, EPISODEMO, EPISODES, ADMISSIONS]
          - id: demographic-groups-$set.id-$stage.id
            title: Baseline categories, $set.label ($stage.label)
            sap: "8"
            method: frequency
            variables: [AGEGR, SEX, RACE, RACEGR, ETHNIC, SMOKER, EDUCATION, MARITAL, EMPLOYMENT, HAMDGR, CGISBL]

      - defaults: {method: incidence}
        outputs:
          - id: deviations-$stage.id
            title: Major deviations ($stage.label)
            sap: "7"
            dataset: staged_deviations
            population: ras_$stage.id
            where: [DVCLASS == "MAJOR", $stage.events]
            terms: [DVCAT]
          - for_each: {set: [sas, fas]}
            id: history-$set-$stage.id
            title: Medical history, $set ($stage.label)
            sap: "9"
            dataset: mh
            population: ${set}_$stage.id
            terms: [MHBODSYS, MHDECOD]
          - for_each:
              kind:
                - {id: psychiatric, name: Psychiatric medication history, where: CMCAT == "Psychiatric history"}
                - {id: prior, name: Prior medications, where: CMCAT == "General" and PREFL == "Y"}
                - {id: concomitant, name: Concomitant medications, where: CMCAT == "General" and $stage.medications}
            id: medications-$kind.id-$stage.id
            title: $kind.name ($stage.label)
            sap: "11"
            dataset: staged_medications
            population: sas_$stage.id
            where: $kind.where
            terms: [CMATC3, CMDECOD]

  - defaults: {sap: "11", method: incidence, dataset: staged_medications, where: CMCAT == "General", terms: [CMATC3, CMDECOD]}
    outputs:
      - for_each: {drug: [{id: placebo, flag: PLACEBOFL}, {id: pimavanserin, flag: PIMFL}]}
        id: medications-on-$drug.id
        title: Medications taken while on $drug.id, over ten weeks
        readings: [two-treatments]
        population: on_$drug.id
        treatment: none
        where: $drug.flag == "Y"
      - id: medications-after-treatment
        title: Post-treatment medications, by the last study drug taken
        population: by_last_dose
        where: POSTFL == "Y"

  - for_each: {view: $views}
    defaults:
      sap: ["10.1", "10.2"]
      readings: [end-of-stage-1-dosing]
      dataset: adsl_$view.set
      population: sas_$view.set
    outputs:
      - {id: exposure-$view.id, title: "Days of exposure and compliance ($view.label)", method: summary, variables: [DURATION, COMPLIANCE]}
      - id: exposure-groups-$view.id
        title: Exposure and compliance in categories ($view.label)
        method: frequency
        variables: [DURGR, COMPGR]
        levels: {COMPGR: [Under 40%, 40 to <60%, 60 to <80%, 80 to 120%, Over 120%]}
      - id: exposure-curve-$view.id
        title: Time on study drug ($view.label)
        readings: [exposure-curve]
        sap: "10.1"
        method: kaplan_meier
        time: DURATION
        event: LEFTFL == "Y"
        logrank: false
        figures: [$exposure_curves]
