# Two responses of the same subjects: "Paired proportions" in docs/methods/categorical.md.

#' The 2 x 2 table of two logical vectors, `first` in the rows and responders first.
paired_counts <- function(first, second) {
  matrix(as.numeric(table(factor(first, c(TRUE, FALSE)), factor(second, c(TRUE, FALSE)))), 2)
}

#' The statistics of a table of `paired_counts`, with the attribute `source`.
paired_difference <- function(counts, options) {
  n <- sum(counts)
  only <- c(only_first = counts[1, 2], only_second = counts[2, 1])
  estimate <- finite_or_missing((only[[1]] - only[[2]]) / n)
  se <- sqrt(max(sum(only) - n * estimate^2, 0)) / n
  is_tango <- options[["difference"]] == "tango"
  limits <- if (is_tango && n > 0) {
    tango_score(counts, level = options[["confidence"]])$estimates[1, c("lower", "upper")]
  } else {
    unlist(wald_frame(estimate, se, options[["confidence"]])[c("lower", "upper")])
  }
  from_source(
    c(
      n = n, only, estimate = estimate, se = se, pmin(pmax(limits, -1), 1),
      mcnemar_tests(counts, isTRUE(options[["continuity"]]))
    ),
    if (is_tango) "ratesci::scorepairci" else own_r, "stats::mcnemar.test", "stats::binom.test"
  )
}

tango_score <- function(counts, ...) {
  ratesci::scorepairci(c(t(counts)), skew = FALSE, bcf = FALSE, precis = 13, warn = FALSE, ...)
}

mcnemar_tests <- function(counts, continuity) {
  discordant <- counts[1, 2] + counts[2, 1]
  if (discordant == 0) {
    return(c(chi_square = NA_real_, p_value = NA_real_, p_exact = NA_real_))
  }
  test <- stats::mcnemar.test(counts, correct = continuity)
  exact <- stats::binom.test(counts[1, 2], discordant)
  c(chi_square = test$statistic[[1]], p_value = test$p.value, p_exact = as.numeric(exact$p.value))
}

#' The statistic that the limits of `difference`, a result of `paired_difference`, invert.
paired_margin_statistic <- function(counts, difference, margin, options) {
  if (options[["difference"]] == "tango" && sum(counts) > 0) {
    tango_score(counts, theta0 = margin)$pval[1, "scorenull"]
  } else {
    (difference[["estimate"]] - margin) / difference[["se"]]
  }
}
