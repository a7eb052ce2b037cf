# The C-SSRS table of one `view`: {id, label, period}. `events` counts the assessments with a yes.
outputs:
  - id: cssrs-$view.id
    title: Suicidal ideation and behaviour after baseline ($view.label)
    readings: [suicidality-events]
    sap: $sap.suicidality
    method: criteria
    dataset: adcssrs_$view.period
    where: POSTFL == "Y" and not missing(AVAL)
    criteria:
      - {label: Ideation or behaviour, when: AVAL == 1}
      - {label: Any ideation, when: IDEATION == 1}
      - {label: Wish to be dead, when: SI1 == 1}
      - {label: Non-specific active thoughts, when: SI2 == 1}
      - {label: Method without intent, when: SI3 == 1}
      - {label: Intent without plan, when: SI4 == 1}
      - {label: Plan and intent, when: SI5 == 1}
      - {label: Any behaviour, when: BEHAVIOR == 1}
      - {label: Preparatory acts, when: SB1 == 1}
      - {label: Aborted attempt, when: SB2 == 1}
      - {label: Interrupted attempt, when: SB3 == 1}
      - {label: Actual attempt, when: SB4 == 1}
      - {label: Suicide, when: SB5 == 1}
      - {label: Non-suicidal self-injury, when: NSSI == 1}
