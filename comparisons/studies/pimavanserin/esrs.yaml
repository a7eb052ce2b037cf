# The subscales of the ESRS-A, in ACP-103-046 and ACP-103-070.
variables:
  esrs_subscales:
    - score: {items: [ESRS01..ESRS10], into: ESRSPARK, range: [0, 5]}
    - score: {items: [ESRS11..ESRS16], into: ESRSDYSK, range: [0, 5]}
    - score: {items: [ESRS17..ESRS22], into: ESRSDYST, range: [0, 5]}
    - score: {items: [ESRS23, ESRS24], into: ESRSAKAT, range: [0, 5]}
