variables:
  whole: 10weeks
  more_demographics: [SMOKER, EDUCATION, MARITAL, EMPLOYMENT, RAND2DT, ARM2]
  event_listings:
    - {id: all, title: All adverse events, where: []}
    - {id: serious, title: Serious emergent events, where: [TRTEMFL == "Y", AESER == "Y"]}
    - {id: withdrawal, title: Emergent events that ended treatment, where: [TRTEMFL == "Y", $withdrawn]}
    - {id: deaths, title: Fatal adverse events, where: AEOUT == "FATAL"}
  forms:
    - {id: hamd, name: HAMD-17, sap: "5.2.1", items: [HAMD01..HAMD17, HAMDRAW], scores: [HAMD]}
    - {id: sds, name: SDS, sap: "5.2.2", items: [SDSWORK, NOWORK, SDSSOC, SDSFAM], scores: [SDS, SDSTWOFL]}
    - {id: cgi, name: CGI, sap: "5.2.3", items: [CGIIRAW], scores: [CGIS, CGII]}
    - id: sf12
      name: SF-12v2
      sap: "5.2.4"
      items: [SF1, SF2A, SF2B, SF3A, SF3B, SF4A, SF4B, SF5, SF6A, SF6B, SF6C, SF7]
      scores: [NORMPF, NORMRP, NORMBP, NORMGH, NORMVT, NORMSF, NORMRE, NORMMH, PCS, MCS]
    - {id: dai, name: DAI-10, sap: "5.2.5", items: [DAI01..DAI10], scores: [DAI]}
    - {id: kss, name: KSS, sap: "5.2.6", items: [], scores: [KSS]}
    - {id: sfi, name: MGH-SFI, sap: "5.2.7", items: [SEX, SFI1..SFI6], scores: [SFI]}
    - {id: bis, name: BIS-11, sap: "5.2.8", items: [BIS01..BIS30], scores: [BIS]}
    - {id: sis, name: SIS, sap: "5.2.9", items: [SIS1..SIS7], scores: [SIS]}
    - {id: madrs, name: MADRS, sap: "5.2.10", items: [MADRS01..MADRS10], scores: [MADRS]}
    - {id: aims, name: AIMS, sap: "14.6", items: [AIMS01..AIMS12], scores: [AIMS, AIMSWORST, DYSKINESIA]}
    - {id: bars, name: BARS, sap: "14.6", items: [BARS1..BARS3, BARSGLOB], scores: [BARS, AKATHISIA]}
    - {id: sas, name: Simpson-Angus, sap: "14.6", items: [SAS01..SAS10], scores: [SAS, PARKINSONISM]}

defaults: {method: listing, treatment: none}

outputs:
  - for_each: {stage: $stages}
    id: list-exclusions-$stage.id
    title: Subjects left out of an analysis set ($stage.label)
    sap: ["6", "4"]
    dataset: adsl_$stage.id
    where: not missing(EXCLUDED)
    keys: [USUBJID]
    columns: [TRTP, SAFFL, FASFL, PPSFL, EXCLUDED]
  - id: list-deviations
    title: Deviations by site and subject
    sap: "7"
    dataset: staged_deviations
    keys: [SITEID, USUBJID, DVSEQ]
    columns: [DVDT, DVCAT, DVCLASS, STAGE]
  - id: list-depression-history
    title: Depression history
    sap: "8"
    dataset: adsl
    keys: [USUBJID]
    columns: [ONSETAGE, DIAGAGE, EPISODEDT, EPISODEMO, EPISODES, ADMISSIONS, ADMITDT]
  - id: list-atrq
    title: Earlier antidepressants (MGH ATRQ)
    sap: "8"
    dataset: atrq
    keys: [USUBJID, DRUG]
    columns: [DRUGTYPE, CURRENT, DOSE, EIGHTWEEKS, IMPROVEMENT]
  - include: ../pimavanserin/listings.yaml
  - id: list-concentrations
    title: Plasma concentrations of pimavanserin, AC-279 and the antidepressant
    sap: "15"
    dataset: pc_records
    keys: [$visit_keys, ADY, ANALYTE]
    columns: [PCSTRESC]

  - defaults: {method: dataset}
    outputs:
      - id: data-subjects
        title: Last dose and placebo non-response
        sap: ["3.3.2", "5.4"]
        dataset: adsl
        keys: [USUBJID]
        columns: [RFXENDTC, TRTEDT, HAMD5, HAMD5PCT, NONRESPFL, ARM2, PIMSDT]
      - for_each: {stage: $stages}
        outputs:
          - id: data-subjects-$stage.id
            title: Analysis sets and exposure ($stage.label)
            sap: ["4", "10.1", "10.2"]
            dataset: adsl_$stage.id
            keys: [USUBJID]
            columns: [TRTP, TRTA, SAFFL, FASFL, PPSFL, PKFL, DURATION, COMPLIANCE]
          - id: data-hamd-$stage.id
            title: HAMD-17 records with their visit, selection and change ($stage.label)
            sap: "5.3"
            dataset: adqs_$stage.id
            where: PARAMCD == "HAMD"
            keys: [USUBJID, VISDT, VISITNUM]
            columns: [ADY, AVISIT, ANL01FL, AVAL, BASE, CHG]
      - id: data-medications
        title: Stages and treatments of each medication
        sap: ["11", "5.5"]
        dataset: staged_medications
        keys: [USUBJID, CMSEQ]
        columns: [STAGE1FL, STAGE2FL, PLACEBOFL, PIMFL]
