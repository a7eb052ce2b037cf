variables:
  efficacy_scales: [HAMD, SDS, CGIS, CGII, PCS, MCS, DAI, KSS, SFI, BIS, SIS]
  scales: [$efficacy_scales, MADRS, AIMS, BARS, BARSGLOB, SAS, DYSKINESIA, AKATHISIA, PARKINSONISM]

  # SF-12v2: each scale's raw score, its floor and range, its 1998 US norm and its two coefficients.
  sf12:
    - {code: PF, raw: SF2A + SF2B, lowest: 2, range: 4, mean: 81.18122, sd: 29.10588, physical: 0.42402, mental: -0.22999}
    - {code: RP, raw: SF3A + SF3B, lowest: 2, range: 8, mean: 80.52856, sd: 27.13526, physical: 0.35119, mental: -0.12329}
    - {code: BP, raw: 6 - SF5, lowest: 1, range: 4, mean: 81.74015, sd: 24.53019, physical: 0.31754, mental: -0.09731}
    - {code: GH, raw: SF1NEW, lowest: 1, range: 4, mean: 72.19795, sd: 23.19041, physical: 0.24954, mental: -0.01571}
    - {code: VT, raw: 6 - SF6B, lowest: 1, range: 4, mean: 55.59090, sd: 24.84380, physical: 0.02877, mental: 0.23534}
    - {code: SF, raw: SF7, lowest: 1, range: 4, mean: 83.73973, sd: 24.75775, physical: -0.00753, mental: 0.26876}
    - {code: RE, raw: SF4A + SF4B, lowest: 2, range: 8, mean: 86.41051, sd: 22.35543, physical: -0.19206, mental: 0.43407}
    - {code: MH, raw: 6 - SF6A + SF6C, lowest: 2, range: 8, mean: 70.18217, sd: 20.50597, physical: -0.22069, mental: 0.48581}

datasets:
  scores:
    from: qs
    sap: ["5.2.1", "5.2.2", "5.2.3", "5.2.4", "5.2.5", "5.2.6", "5.2.7", "5.2.8", "5.2.9", "5.2.10", "14.6"]
    readings: [hamd-items]
    steps:
      - join: {dataset: dm, columns: [SEX]}
      - score:
          items: [HAMD01..HAMD17]
          into: HAMD
          range: [0, 4]
          ranges: [{items: [HAMD04..HAMD06, HAMD12..HAMD14, HAMD16, HAMD17], range: [0, 2]}]
          max_missing: 3
          impute: rounded-mean-by-range
      - score:
          items: [BIS01..BIS30]
          into: BIS
          range: [1, 4]
          reverse: [BIS01, BIS07..BIS10, BIS12, BIS13, BIS15, BIS20, BIS29, BIS30]
          max_missing: 6
          impute: rounded-mean
      - score: {items: [SIS1..SIS7], into: SIS, range: [0, 10], max_missing: 1, impute: rounded-mean}
      - score: {items: [MADRS01..MADRS10], into: MADRS, range: [0, 6]}
      # 1 is True. The score counts the answers that an adherent subject would give.
      - score: {items: [DAI01..DAI10], into: ADHERENT, range: [0, 1], reverse: [DAI02, DAI05, DAI06, DAI08]}
      # SFI4, on erection, is asked of men only.
      - score: {items: [SFI1..SFI5], into: SFIMEN, range: [1, 6], statistic: mean, decimals: 2}
      - score: {items: [SFI1..SFI3, SFI5], into: SFIWOMEN, range: [1, 6], statistic: mean, decimals: 2}
      - compute:
          DAI: ADHERENT - (10 - ADHERENT)
          SFI: if(SEX == "M", SFIMEN, SFIWOMEN)
          SDS: round(if(NOWORK == 1, (SDSSOC + SDSFAM) / 2, (SDSWORK + SDSSOC + SDSFAM) / 3), 2)
          SDSTWOFL: NOWORK == 1 and not missing(SDS)
          CGII: case(CGIIRAW > 0, CGIIRAW)
          SF1NEW: case(SF1 == 1, 5, SF1 == 2, 4.4, SF1 == 3, 3.4, SF1 == 4, 2, SF1 == 5, 1)
          PCS: 50
          MCS: 50
      - for_each: {scale: $sf12}
        compute:
          Z: (100 * ($scale.raw - $scale.lowest) / $scale.range - $scale.mean) / $scale.sd
          NORM$scale.code: 50 + 10 * Z
          PCS: PCS + 10 * Z * ($scale.physical)
          MCS: MCS + 10 * Z * ($scale.mental)

      - score: {items: [AIMS01..AIMS12], into: AIMS, range: [0, 4], ranges: [{items: [AIMS11, AIMS12], range: [0, 1]}]}
      - score: {items: [AIMS01..AIMS07], into: AIMSBODY, range: [0, 4]}
      - score: {items: [BARS1..BARS3], into: BARS, range: [0, 3]}
      - score: {items: [SAS01..SAS10], into: SAS, range: [0, 4]}
      # 1 is present and 0 absent, so that each takes visits and a baseline like a score.
      - compute:
          AIMSWORST: max(AIMS01, AIMS02, AIMS03, AIMS04, AIMS05, AIMS06, AIMS07)
          AIMSMILD: count(AIMS01 >= 2, AIMS02 >= 2, AIMS03 >= 2, AIMS04 >= 2, AIMS05 >= 2, AIMS06 >= 2, AIMS07 >= 2)
          DYSKINESIA: case(not missing(AIMSBODY), count(AIMSWORST >= 3 or AIMSMILD >= 2))
          AKATHISIA: case(not missing(BARSGLOB), count(BARSGLOB >= 2))
          PARKINSONISM: case(not missing(SAS), count(SAS > 3))
