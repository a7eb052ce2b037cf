# The PCI values of ACP-103-042 and ACP-103-046 that ACP-103-070 does not share.
variables:
  laboratory_criteria:
    - $common_laboratory_criteria
    - {label: Haemoglobin high, among: PARAMCD == "HGB", when: 'AVAL > if(SEX == "M", 180, 170)'}
    - {label: Haematocrit high, among: PARAMCD == "HCT", when: 'AVAL > if(SEX == "M", 0.55, 0.5)'}
    - {label: Uric acid high, among: PARAMCD == "URATE", when: 'AVAL >= if(SEX == "M", 624.75, 505.75)'}
    - {label: Glucose high, among: PARAMCD == "GLUC", when: AVAL >= 11}
  pressure: {systolic_high: 180, systolic_low: 90, diastolic_high: 105}
