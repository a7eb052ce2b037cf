# Potentially clinically important (PCI) values, in SI units. A1HI is the upper limit of normal.
variables:
  # The rows that are the same in all three SAPs.
  common_laboratory_criteria:
    - {label: Leukocytes low, among: PARAMCD == "WBC", when: AVAL <= 2.8}
    - {label: Leukocytes high, among: PARAMCD == "WBC", when: AVAL >= 15}
    - {label: Neutrophils low, among: PARAMCD == "NEUT", when: AVAL <= 1.5}
    - {label: Platelets low, among: PARAMCD == "PLAT", when: AVAL <= 75}
    - {label: Platelets high, among: PARAMCD == "PLAT", when: AVAL >= 700}
    - {label: ALT high, among: PARAMCD == "ALT", when: AVAL >= 3 * A1HI}
    - {label: AST high, among: PARAMCD == "AST", when: AVAL >= 3 * A1HI}
    - {label: Bilirubin high, among: PARAMCD == "BILI", when: AVAL >= 1.5 * A1HI}
    - {label: Urea nitrogen high, among: PARAMCD == "BUN", when: AVAL >= 10.71}
    - {label: Creatine kinase high, among: PARAMCD == "CK", when: AVAL >= 3 * A1HI}
    - {label: Sodium low, among: PARAMCD == "SODIUM", when: AVAL <= 125}
    - {label: Sodium high, among: PARAMCD == "SODIUM", when: AVAL >= 155}
    - {label: Potassium low, among: PARAMCD == "K", when: AVAL <= 3.0}
    - {label: Potassium high, among: PARAMCD == "K", when: AVAL >= 5.5}
    - {label: Calcium low, among: PARAMCD == "CA", when: AVAL < 2.0}
    - {label: Calcium high, among: PARAMCD == "CA", when: AVAL > 2.75}
    - {label: LDH high, among: PARAMCD == "LDH", when: AVAL >= 3 * A1HI}
    - {label: Alkaline phosphatase high, among: PARAMCD == "ALP", when: AVAL >= 3 * A1HI}
    - {label: Albumin low, among: PARAMCD == "ALB", when: AVAL <= 26}
    - {label: Albumin high, among: PARAMCD == "ALB", when: AVAL >= 60}
    - {label: Total protein low, among: PARAMCD == "PROT", when: AVAL <= 50}
    - {label: Total protein high, among: PARAMCD == "PROT", when: AVAL >= 100}
    - {label: Chloride low, among: PARAMCD == "CL", when: AVAL <= 85}
    - {label: Chloride high, among: PARAMCD == "CL", when: AVAL >= 120}
    - {label: Creatinine high, among: PARAMCD == "CREAT", when: AVAL > 1.5 * A1HI}
    - {label: Triglycerides high, among: PARAMCD == "TRIG", when: AVAL > 3.39}
    - {label: GGT high, among: PARAMCD == "GGT", when: AVAL >= 3 * A1HI}
    - {label: Haemoglobin low, among: PARAMCD == "HGB", when: 'AVAL < if(SEX == "M", 110, 100)'}
    - {label: Haematocrit low, among: PARAMCD == "HCT", when: AVAL < 0.3}
    - {label: Glucose low, among: PARAMCD == "GLUC", when: AVAL <= 2.48}
    # A dipstick is reported in mg/dL or as a grade, where 2 is "2+" or "Moderate".
    - {label: Urine blood high, among: PARAMCD == "UBLOOD", when: AVAL >= 2}
    - label: Urine protein high
      among: PARAMCD == "UPROT"
      when: AVAL >= if(contains(LBSTRESC, "mg/dL"), 100, 2)
    - label: Urine glucose high
      among: PARAMCD == "UGLUC"
      when: AVAL >= if(contains(LBSTRESC, "mg/dL"), 500, 2)

  # Each plan gives its own `pressure` limits.
  vital_sign_criteria:
    - {label: Systolic high, among: PARAMCD == "SYSBP", when: AVAL >= $pressure.systolic_high and CHG >= 20}
    - {label: Systolic low, among: PARAMCD == "SYSBP", when: AVAL <= $pressure.systolic_low and CHG <= -20}
    - {label: Diastolic high, among: PARAMCD == "DIABP", when: AVAL >= $pressure.diastolic_high and CHG >= 15}
    - {label: Diastolic low, among: PARAMCD == "DIABP", when: AVAL <= 50 and CHG <= -15}
    - {label: Pulse high, among: PARAMCD == "PULSE", when: AVAL >= 120 and CHG >= 15}
    - {label: Pulse low, among: PARAMCD == "PULSE", when: AVAL <= 50 and CHG <= -15}
    - {label: Weight gain, among: PARAMCD == "WEIGHT", when: PCHG >= 7}
    - {label: Weight loss, among: PARAMCD == "WEIGHT", when: PCHG <= -7}

  ecg_criteria:
    - {label: QRS high, among: PARAMCD == "QRS", when: AVAL >= 120}
    - {label: PR high, among: PARAMCD == "PR", when: AVAL >= 220}
    - {label: QTcB high, among: PARAMCD == "QTCB", when: AVAL > 500}
    - {label: QTcF high, among: PARAMCD == "QTCF", when: AVAL > 500}
    - {label: QTcB increase, among: PARAMCD == "QTCB" and not missing(CHG), when: CHG > 60}
    - {label: QTcF increase, among: PARAMCD == "QTCF" and not missing(CHG), when: CHG > 60}

  # A mean of three tracings need not be whole, so each category starts where the last one ends.
  qtcf_categories:
    - {label: Up to 450, when: AVAL <= 450}
    - {label: 451 to 480, when: 450 < AVAL <= 480}
    - {label: 481 to 500, when: 480 < AVAL <= 500}
    - {label: Over 500, when: AVAL > 500}
    - {label: Change up to 10, among: not missing(CHG), when: CHG <= 10}
    - {label: Change 11 to 30, among: not missing(CHG), when: 10 < CHG <= 30}
    - {label: Change 31 to 60, among: not missing(CHG), when: 30 < CHG <= 60}
    - {label: Change over 60, among: not missing(CHG), when: CHG > 60}
