# Limits for a proportion and for the difference of two: docs/methods/categorical.md.
# `x` counts responders out of `n`. For a difference they are pairs, the first arm minus the second.

proportion_sources <- c(
  wald = "cicalc::ci_prop_wald", wilson = "stats::prop.test",
  "agresti-coull" = "cicalc::ci_prop_agresti_coull", jeffreys = "cicalc::ci_prop_jeffreys",
  exact = "stats::binom.test"
)

proportion_limits <- function(x, n, interval, confidence) {
  responses <- rep(c(TRUE, FALSE), c(x, n - x))
  switch(interval,
    wald = cicalc_limits(cicalc::ci_prop_wald(responses, confidence, correct = FALSE)),
    wilson = wilson_limits(x, n, confidence),
    "agresti-coull" = cicalc_limits(cicalc::ci_prop_agresti_coull(responses, confidence)),
    jeffreys = cicalc_limits(cicalc::ci_prop_jeffreys(responses, confidence)),
    exact = as.numeric(stats::binom.test(x, n, conf.level = confidence)$conf.int)
  )
}

cicalc_limits <- function(interval) unname(c(interval[["conf.low"]], interval[["conf.high"]]))

#' The warning that `prop.test` would give is about small counts; the plan has chosen the method.
quiet_prop_test <- function(x, n, confidence, correct = FALSE) {
  suppressWarnings(stats::prop.test(x, n, conf.level = confidence, correct = correct))
}

wilson_limits <- function(x, n, confidence) as.numeric(quiet_prop_test(x, n, confidence)$conf.int)

#' `counts` is an array by arm, outcome (responders first) and stratum, with both arms in each.
#' Gives `estimate`, `se`, `lower`, `upper` and `p_value`, with the attribute `source`.
risk_difference <- function(counts, method, confidence, continuity) {
  result <- if (!length(counts)) {
    rep(NA_real_, 5)
  } else if (method == "summary-score") {
    summary_score_difference(counts, confidence)
  } else if (startsWith(method, "mantel-haenszel")) {
    mantel_haenszel_difference(counts, method, confidence)
  } else {
    crude_difference(counts, method, confidence, continuity && method == "proportion-test")
  }
  result[3:4] <- pmin(pmax(result[3:4], -1), 1)
  if (any(apply(counts, 2, sum) == 0)) result[5] <- NA
  stats::setNames(result, c("estimate", "se", "lower", "upper", "p_value"))
}

crude_difference <- function(counts, method, confidence, continuity) {
  x <- counts[, 1, 1]
  n <- x + counts[, 2, 1]
  p <- x / n
  test <- quiet_prop_test(x, n, confidence, continuity)
  subjects <- subject_vectors(counts)
  by_cicalc <- function(name, ...) {
    interval <- getExportedValue("cicalc", name)(subjects$x, subjects$by, confidence, ...)
    from_source(cicalc_limits(interval), paste0("cicalc::", name))
  }
  limits <- switch(method,
    wald = ,
    "proportion-test" = test$conf.int,
    "wald-corrected" = by_cicalc("ci_prop_diff_wald", correct = TRUE),
    "agresti-caffo" = from_source(
      PropCIs::wald2ci(x[1], n[1], x[2], n[2], confidence, "AC")$conf.int, "PropCIs::wald2ci"
    ),
    newcombe = by_cicalc("ci_prop_diff_nc", correct = FALSE),
    "newcombe-corrected" = by_cicalc("ci_prop_diff_nc", correct = TRUE),
    "hauck-anderson" = if (min(n) > 1) by_cicalc("ci_prop_diff_ha") else c(NA, NA),
    "miettinen-nurminen" = score_difference_limits(counts, confidence)
  )
  values <- c(p[1] - p[2], sqrt(sum(p * (1 - p) / n)), limits, test$p.value)
  from_source(values, attr(limits, "source"), "stats::prop.test")
}

summary_score_difference <- function(counts, confidence) {
  z <- two_sided_z(confidence)
  each <- lapply(seq_len(dim(counts)[3]), function(stratum) {
    score_difference_limits(counts[, , stratum, drop = FALSE], confidence)
  })
  limits <- do.call(cbind, each)
  weights <- (2 * z / (limits[2, ] - limits[1, ]))^2
  estimate <- stats::weighted.mean(colMeans(limits), weights)
  se <- sqrt(1 / sum(weights))
  values <- c(estimate, se, estimate + c(-z, z) * se, 2 * stats::pnorm(-abs(estimate / se)))
  from_source(values, unlist(lapply(each, attr, "source")), own_r)
}

mantel_haenszel_difference <- function(counts, method, confidence) {
  subjects <- subject_vectors(counts)
  # Rounding can leave Sato's variance just under zero, of whose square root cicalc warns.
  common <- suppressWarnings(
    cicalc::ci_prop_diff_mh_strata(subjects$x, subjects$by, subjects$strata, confidence)
  )
  se <- if (common$variance > 1e-15) sqrt(common$variance) else 0
  limits <- if (method == "mantel-haenszel") {
    stratified_newcombe_limits(counts, unname(common$weights), confidence)
  } else {
    common$estimate + c(-1, 1) * two_sided_z(confidence) * se
  }
  test <- cmh_test(subjects$by, factor(subjects$x), subjects$strata)
  from_source(
    c(common$estimate, se, limits, test[["p_value"]]),
    "cicalc::ci_prop_diff_mh_strata", attr(limits, "source"), "coin::independence_test"
  )
}

#' Yan and Su (2010). cicalc stops at a single stratum, and at an arm that varies in none.
stratified_newcombe_limits <- function(counts, weights, confidence) {
  varies <- apply(counts[, 1, , drop = FALSE] * counts[, 2, , drop = FALSE] > 0, 1, any)
  if (length(weights) == 1 || !all(varies)) {
    return(from_source(degenerate_newcombe_limits(counts, weights, confidence), own_r))
  }
  # This function alone takes the second level minus the first. It warns of small strata.
  subjects <- subject_vectors(counts[2:1, , , drop = FALSE])
  interval <- suppressWarnings(cicalc::ci_prop_diff_nc_strata(
    subjects$x, subjects$by, subjects$strata, confidence,
    correct = FALSE, weights_method = "cmh"
  ))
  from_source(cicalc_limits(interval), "cicalc::ci_prop_diff_nc_strata")
}

degenerate_newcombe_limits <- function(counts, weights, confidence) {
  z <- two_sided_z(confidence)
  arms <- lapply(1:2, function(arm) {
    x <- counts[arm, 1, ]
    n <- x + counts[arm, 2, ]
    spread <- weights * sqrt(x * (n - x) / n^3)
    adjusted <- if (any(spread > 0)) z * sqrt(sum(spread^2)) / sum(spread) else z
    limits <- pmin(mapply(wilson_limits, x, n, 2 * stats::pnorm(adjusted) - 1) %*% weights, 1)
    list(estimate = sum(weights * x / n), variances = sum(weights^2 / n) * limits * (1 - limits))
  })
  variances <- as.numeric(arms[[1]]$variances) + rev(arms[[2]]$variances)
  arms[[1]]$estimate - arms[[2]]$estimate + c(-z, z) * sqrt(variances)
}
