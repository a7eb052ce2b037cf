# The relative risk of two arms: "Ratios" in docs/methods/categorical.md.
# `counts` is an array by arm, outcome (responders first) and stratum, with both arms in each.

#' Gives `estimate`, `lower`, `upper` and `p_value`, with the attribute `source`.
risk_ratio <- function(counts, method, confidence) {
  values <- if (sum(counts[, 1, ]) == 0) {
    from_source(rep(NA_real_, 4), own_r)
  } else if (method == "wald") {
    ratio <- common_relative_risk(counts, confidence)
    z <- finite_or_missing(log(ratio[["estimate"]]) / log_ratio_se(ratio, confidence))
    from_source(c(ratio, 2 * stats::pnorm(-abs(z))), "cicalc::ci_rel_risk_cmh_strata", own_r)
  } else {
    score_ratio(counts, confidence, corrected = method == "miettinen-nurminen")
  }
  stats::setNames(values, c("estimate", "lower", "upper", "p_value"))
}

#' The SE on the log scale that Wald limits stand for.
log_ratio_se <- function(ratio, confidence) {
  log(ratio[["upper"]] / ratio[["lower"]]) / (2 * two_sided_z(confidence))
}

#' The score test at 1 is the CMH test with the factor N / (N - 1), and Pearson's without it.
score_ratio <- function(counts, confidence, corrected) {
  limits <- score_ratio_limits(counts, confidence, corrected)
  test <- if (corrected) cmh_test_of_counts(counts) else pearson_test(counts[, , 1])
  from_source(
    c(common_relative_risk(counts, confidence)[["estimate"]], limits, test[["p_value"]]),
    attr(limits, "source"), "cicalc::ci_rel_risk_cmh_strata",
    if (corrected) "coin::independence_test" else "stats::chisq.test"
  )
}

#' The statistic that the limits of `ratio`, a result of `risk_ratio`, invert, at `margin`.
ratio_margin_statistic <- function(counts, ratio, margin, options) {
  if (options[["ratio"]] == "wald") {
    log(ratio[["estimate"]] / margin) / log_ratio_se(ratio, options[["confidence"]])
  } else if (sum(counts[, 1, ]) > 0) {
    ratio_score(counts, margin, corrected = options[["ratio"]] == "miettinen-nurminen")
  } else {
    NA_real_
  }
}
