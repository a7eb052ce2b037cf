# ESRS and C-SSRS.
variables:
  # Rated for amplitude (0 none, 1 borderline, 2 small to 4 large) and frequency (1 to 3).
  graded_movements: [TREMOR1, TREMOR2, TREMOR3, TREMOR4, TREMOR5, TREMOR6, TREMOR7, TREMOR8,
                     DYSKIN1, DYSKIN2, DYSKIN3, DYSKIN4, DYSKIN5, DYSKIN6, DYSKIN7]
  esrs_parts:
    - {code: PART1, items: [QUEST1..QUEST7], range: [0, 3]}
    - {code: PART2, items: [TREMOR1..TREMOR8, PARK1..PARK9], range: [0, 6]}
    - {code: PART3, items: [DYSTON1..DYSTON10], range: [0, 6]}
    - {code: PART4, items: [DYSKIN1..DYSKIN7], range: [0, 6]}
  esrs_scores: [PART1, PART2, PART3, PART4, DIMD, CGIDYSK, CGIPARK, CGIDYST, CGIAKAT]

datasets:
  adesrs:
    from: esrs
    sap: ["4.1.1", "4.1.1.11"]
    readings: [esrs-parts, missing-item, no-baseline]
    steps:
      # The SAP's Table 3. Its grid for bucco-labial movements, DYSKIN3, differs from the others.
      - for_each: {item: $graded_movements}
        compute:
          $item: if(${item}AMP <= 1, ${item}AMP, ${item}AMP + ${item}FRQ - 1)
      - compute:
          DYSKIN3: if(DYSKIN3AMP > 1 and DYSKIN3FRQ == 1, DYSKIN3 + 1, DYSKIN3)
      - for_each: {part: $esrs_parts}
        score: {into: $part.code, items: $part.items, range: $part.range}
      - compute: {DIMD: PART1 + PART2 + PART3 + PART4}
      - keep: [USUBJID, $visit, $esrs_scores]
      - pivot_longer: {columns: $esrs_scores}
      - baseline: {where: VISIT == "Baseline", order: [VISITNUM], within: [PARAMCD],
                   post: VISITNUM > 2}

  adcssrs:
    from: cssrs
    sap: ["4.1.1.1", "4.8.3.6"]
    steps:
      - rename: {ADT: QSDT}
      - $study_days
      - compute:
          IDEATION: contains(concat(CSS01, CSS02, CSS03, CSS04, CSS05), "Y")
          BEHAVIOUR: contains(concat(CSS06, CSS07, CSS08, CSS09, CSS10), "Y")
          EITHER: IDEATION == "Y" or BEHAVIOUR == "Y"
          LEVEL: case(BEHAVIOUR == "Y", 2, IDEATION == "Y", 1, 0)
          STATE: case(LEVEL == 2, "Behaviour", LEVEL == 1, "Ideation", "Neither")
      # Baseline is the worst of the past six months, asked at screening, and the time since.
      - baseline: {where: VISITNUM <= 2, order: [LEVEL, VISITNUM], value: STATE, into: BSTATE}
      - aggregate:
          by: []
          where: EITHER == "Y"
          attach: true
          columns: {AFFECTED: n_distinct(USUBJID)}

defaults: {population: ss}

outputs:
  - id: esrs
    title: ESRS parts, total (DIMD) and global impressions, and their change from baseline
    sap: ["4.8.3.5", "4.1.1.11"]
    method: summary
    missing_counts: subjects
    dataset: adesrs
    where: VISITNUM >= 2
    by: [PARAMCD, $visit]
    variables: [AVAL, CHG]
    statistics: $box_statistics
    total: true
    figures: [{type: box, title: Scores and changes by visit, x: VISIT}]
  - id: listing-esrs
    title: ESRS parts, total (DIMD) and global impressions
    readings: [plots]
    sap: ["4.8.3.5", "4.3"]
    method: listing
    dataset: adesrs
    population: fas
    keys: [$patient, $visit, PARAMCD]
    columns: [AVAL, CHG]
    figures: [$change_boxes]

  # With fewer than five patients affected, the SAP asks for the listing alone.
  - defaults: {sap: "4.8.3.6", dataset: adcssrs, where: [$scheduled, AFFECTED >= 5], by: $visit,
               allow_empty: true}
    outputs:
      - id: cssrs
        title: Suicidal ideation and behaviour by visit
        method: criteria
        criteria:
          - {label: 1 Wish to be dead, when: CSS01 == "Y"}
          - {label: 2 Non-specific active thoughts, when: CSS02 == "Y"}
          - {label: 3 Active ideation with a method, when: CSS03 == "Y"}
          - {label: 4 Active ideation with some intent, when: CSS04 == "Y"}
          - {label: 5 Active ideation with a plan and intent, when: CSS05 == "Y"}
          - {label: 6 Preparatory acts, when: CSS06 == "Y"}
          - {label: 7 Aborted attempt, when: CSS07 == "Y"}
          - {label: 8 Interrupted attempt, when: CSS08 == "Y"}
          - {label: 9 Non-fatal attempt, when: CSS09 == "Y"}
          - {label: 10 Completed suicide, when: CSS10 == "Y"}
          - {label: Ideation (1 to 5), when: IDEATION == "Y"}
          - {label: Behaviour (6 to 10), when: BEHAVIOUR == "Y"}
          - {label: Ideation or behaviour, when: EITHER == "Y"}
      - id: cssrs-shifts
        title: Shifts in suicidality from the six months before dosing
        readings: [cssrs-baseline]
        method: shift
        where: VISITNUM > 2
        baseline: BSTATE
        value: STATE
        levels: [Neither, Ideation, Behaviour]
  - id: listing-cssrs
    title: C-SSRS assessments with a positive answer
    sap: "4.8.3.6"
    method: listing
    dataset: adcssrs
    population: fas
    where: EITHER == "Y"
    keys: [$patient, $visit, ADT, ADY]
    columns: [CSS01..CSS10]
