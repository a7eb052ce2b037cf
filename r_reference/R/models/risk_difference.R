# The difference of two arms' proportions: docs/methods/categorical.md.
# `counts` is an array by arm, outcome (responders first) and stratum, with both arms in each.

#' Gives `estimate`, `se`, `lower`, `upper` and `p_value`, with the attribute `source`.
risk_difference <- function(counts, options) {
  method <- options[["difference"]]
  confidence <- options[["confidence"]]
  result <- if (!length(counts)) {
    from_source(rep(NA_real_, 5), own_r)
  } else if (method == "summary-score") {
    summary_score_difference(counts, confidence)
  } else if (length(options[["strata"]]) || startsWith(method, "mantel-haenszel")) {
    mantel_haenszel_difference(counts, method, confidence)
  } else if (method == "farrington-manning") {
    farrington_manning_difference(counts, unlist(options[["margin"]]), confidence)
  } else {
    continuity <- isTRUE(options[["continuity"]]) && method == "proportion-test"
    crude_difference(counts, method, confidence, continuity)
  }
  result[3:4] <- pmin(pmax(result[3:4], -1), 1)
  if (any(apply(counts, 2, sum) == 0)) result[5] <- NA
  stats::setNames(result, c("estimate", "se", "lower", "upper", "p_value"))
}

#' The statistic that the limits of `difference`, a result of `risk_difference`, invert.
difference_margin_statistic <- function(counts, difference, margin, options) {
  switch(if (length(counts)) options[["difference"]] else "none",
    wald = ,
    "mantel-haenszel-wald" = ,
    "summary-score" = (difference[["estimate"]] - margin) / difference[["se"]],
    "miettinen-nurminen" = difference_score(counts, margin),
    "farrington-manning" = difference_score(counts, margin, corrected = FALSE),
    NA_real_
  )
}

farrington_manning_difference <- function(counts, margins, confidence) {
  variances <- vapply(margins, function(margin) null_variance(counts, margin, 1, FALSE), 0)
  wald <- wald_frame(weighted_contrast(counts, c(1, -1)), sqrt(max(variances)), confidence)
  wald$p_value <- pearson_test(counts[, , 1])[["p_value"]]
  from_source(unlist(wald), own_r, "stats::chisq.test")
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
  } else if (method == "miettinen-nurminen") {
    score_difference_limits(counts, confidence)
  } else {
    common$estimate + c(-1, 1) * two_sided_z(confidence) * se
  }
  from_source(
    c(common$estimate, se, limits, cmh_test_of_counts(counts)[["p_value"]]),
    "cicalc::ci_prop_diff_mh_strata", attr(limits, "source"), "coin::independence_test"
  )
}

cmh_test_of_counts <- function(counts) {
  subjects <- subject_vectors(counts)
  cmh_test(subjects$by, factor(subjects$x), subjects$strata)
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
