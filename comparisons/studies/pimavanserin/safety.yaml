# Laboratory, vital-sign, ECG, examination and C-SSRS tables of one `view`: {id, label, period}.
# The including plan gives `laboratory_values_of_a_visit`, the records behind its PCI counts by visit.
variables:
  by_sex: PARAMCD in ("HGB", "HCT", "URATE")
  times:
    - id: by-visit
      label: by visit
      by: [AVISITN, AVISIT]
      where: ANL02FL == "Y"
      laboratory: $laboratory_values_of_a_visit
    - {id: overall, label: at any time, by: [], where: [], laboratory: []}
  baseline_statuses:
    - {id: any-baseline, label: any baseline, where: []}
    - {id: normal-baseline, label: normal at baseline, where: BNRIND == "N"}
  more_qtcf_categories: []

outputs:
  - include: changes.yaml

  - defaults: {dataset: adlb_$view.period}
    outputs:
      - id: urinalysis-$view.id
        title: Dipstick results by visit ($view.label)
        sap: $sap.laboratory
        method: frequency
        where: LBCAT == "Dipstick" and ANL02FL == "Y" and EXTREME == "N"
        by: [PARAMCD, AVISITN, AVISIT]
        variables: [LBSTRESC]
      - defaults:
          sap: $sap.laboratory_shifts
          method: shift
          where: ANL02FL == "Y" and AVISITN > 0 and missing(GRADE)
          baseline: BNRIND
          value: ANRIND
          levels: [L, N, H]
        outputs:
          - id: lab-shift-$view.id
            title: Laboratory shifts to each visit, minimum and maximum ($view.label)
            by: [PARAMCD, AVISITN, AVISIT]
          - id: lab-shift-by-sex-$view.id
            title: Haemoglobin, haematocrit and uric acid shifts by sex ($view.label)
            where: $by_sex
            by: [PARAMCD, SEX, AVISITN, AVISIT]

  - for_each: {time: $times}
    defaults: {method: criteria, where: POSTFL == "Y", by: $time.by}
    outputs:
      - for_each: {status: $baseline_statuses}
        defaults:
          sap: $sap.laboratory_pci
          readings: [dipstick-grades, $rests_on.laboratory_pci]
          dataset: adlb_$view.period
          where: [$time.laboratory, $status.where]
          criteria: $laboratory_criteria
        outputs:
          - id: lab-pci-$time.id-$status.id-$view.id
            title: PCI laboratory values $time.label, $status.label ($view.label)
          - id: lab-pci-by-sex-$time.id-$status.id-$view.id
            title: PCI haemoglobin, haematocrit and uric acid by sex $time.label, $status.label ($view.label)
            where: $by_sex
            by: [SEX, $time.by]
      - id: vitals-pci-$time.id-$view.id
        title: PCI vital signs $time.label ($view.label)
        sap: $sap.vital_signs
        dataset: advs_$view.period
        readings: $rests_on.vital_sign_pci
        where: $time.where
        criteria: $vital_sign_criteria
      - id: ecg-pci-$time.id-$view.id
        title: PCI ECG values $time.label ($view.label)
        sap: $sap.ecg_pci
        dataset: adeg_$view.period
        readings: $rests_on.ecg_pci
        where: $time.where
        criteria: $ecg_criteria

  - id: qtcf-$view.id
    title: QTcF categories by visit and at the maximum ($view.label)
    readings: [qtcf-categories, $rests_on.qtcf]
    sap: $sap.qtcf
    method: criteria
    dataset: adeg_$view.period
    where: PARAMCD == "QTCF" and ANL02FL == "Y"
    by: [AVISITN, AVISIT]
    criteria: [$qtcf_categories, $more_qtcf_categories]

  - id: examination-$view.id
    title: Physical examination by body system and visit ($view.label)
    sap: $sap.examination
    method: frequency
    dataset: adpe_$view.period
    where: ANL02FL == "Y"
    by: [PARAMCD, AVISITN, AVISIT]
    variables: [AVALC]
    levels: {AVALC: [NORMAL, ABNORMAL, NOT DONE]}

  - include: suicidality.yaml
