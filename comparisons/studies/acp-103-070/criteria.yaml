# The PCI values of Tables 3 and 5 that the studies in adults do not share.
variables:
  laboratory_criteria:
    - $common_laboratory_criteria
    - {label: Haemoglobin high, among: PARAMCD == "HGB", when: AVAL > 170}
    - {label: Haematocrit high, among: PARAMCD == "HCT", when: AVAL > 0.5}
    - {label: Uric acid high, among: PARAMCD == "URATE", when: AVAL >= 505.75}
    - {label: Glucose high, among: PARAMCD == "GLUC", when: AVAL >= 6.4}
    - {label: Eosinophils high, among: PARAMCD == "EOSLE", when: AVAL >= 10}
    - {label: Phosphorus low, among: PARAMCD == "PHOS", when: AVAL <= 0.32}
    - {label: Phosphorus high, among: PARAMCD == "PHOS", when: AVAL >= 2.26}
    - {label: Magnesium low, among: PARAMCD == "MG", when: AVAL <= 0.35}
    - {label: Magnesium high, among: PARAMCD == "MG", when: AVAL >= 2.5}
    - {label: Fasting cholesterol high, among: PARAMCD == "CHOL" and LBFAST == "Y", when: AVAL >= 6.21}
    - {label: HbA1c high, among: PARAMCD == "HBA1C", when: AVAL >= 0.07}
  pressure: {systolic_high: 140, systolic_low: 70, diastolic_high: 90}
