# Miettinen and Nurminen's score inference for a difference or ratio of two proportions.
#
# `counts` is an array by arm, outcome (responders first) and stratum, with both arms in each.
# cicalc and ratesci serve the tables on which they are precise enough to compare with. For the
# others, the likelihood is solved here.

#' The limits of a difference, with the attribute `source`.
score_difference_limits <- function(counts, confidence) {
  estimate <- weighted_contrast(counts, c(1, -1))
  # With an empty cell, equal counts or a limit near 1, cicalc searches a grid in steps of 2e-6.
  by_grid <- any(counts == 0) || sum(counts[1, 1, ]) == sum(counts[2, 1, ]) || abs(estimate) >= 0.99
  if (!by_grid && !has_symmetric_stratum(counts)) {
    return(cicalc_score_limits(counts, confidence))
  }
  z <- two_sided_z(confidence)
  from_source(c(
    falling_root(function(delta) difference_score(counts, delta) - z, -1, estimate),
    falling_root(function(delta) difference_score(counts, delta) + z, estimate, 1)
  ), own_r)
}

#' Whether some stratum has arms of one size, and half of its subjects respond. There cicalc's root
#' of the cubic is 0 / 0 wherever rounding allows, and it leaves out the stratum's variance.
has_symmetric_stratum <- function(counts) {
  any(counts[1, 1, ] == counts[2, 2, ] & counts[1, 2, ] == counts[2, 1, ])
}

#' cicalc stops its search at 1e-8, so its own statistic is interpolated across each limit.
cicalc_score_limits <- function(counts, confidence) {
  is_stratified <- dim(counts)[3] > 1
  name <- if (is_stratified) "ci_prop_diff_mn_strata" else "ci_prop_diff_mn"
  subjects <- subject_vectors(counts)[c("x", "by", if (is_stratified) "strata")]
  run <- function(...) {
    do.call(getExportedValue("cicalc", name), c(subjects, conf.level = confidence, list(...)))
  }
  rough <- cicalc_limits(run())
  score <- matrix(run(delta = c(rough - 1e-8, rough + 1e-8))$statistic, 2)
  slope <- (score[, 2] - score[, 1]) / 2e-8
  limits <- rough + (c(1, -1) * two_sided_z(confidence) - rowMeans(score)) / slope
  from_source(limits, paste0("cicalc::", name))
}

#' The limits of a ratio, with the attribute `source`. `corrected` applies the factor N / (N - 1).
score_ratio_limits <- function(counts, confidence, corrected) {
  n <- arm_sizes(counts)
  # ratesci rounds the likeliest rates to ten decimals, which is too few for small ones.
  if (all(counts >= 5) && all(abs(counts[, 1, ] / n - 0.5) <= 0.35)) {
    fit <- ratesci::scoreci(
      counts[1, 1, ], n[1, ], counts[2, 1, ], n[2, ],
      contrast = "RR", level = confidence, skew = FALSE, bcf = corrected, precis = 13,
      stratified = ncol(n) > 1, weighting = "MH", warn = FALSE
    )
    return(from_source(unname(fit$estimates[1, c("lower", "upper")]), "ratesci::scoreci"))
  }
  limit <- function(z) {
    exp(falling_root(function(log) ratio_score(counts, exp(log), corrected) - z, -30, 30))
  }
  z <- two_sided_z(confidence)
  from_source(c(
    if (sum(counts[1, 1, ]) > 0) limit(z) else 0,
    if (sum(counts[2, 1, ]) > 0) limit(-z) else NA
  ), own_r)
}

#' A matrix by arm and stratum.
arm_sizes <- function(counts) matrix(counts[, 1, ] + counts[, 2, ], 2)

mantel_haenszel_weights <- function(counts) proportions(1 / colSums(1 / arm_sizes(counts)))

#' The strata's weighted mean of `signs[1]` p1 + `signs[2]` p0.
weighted_contrast <- function(counts, signs) {
  sum(mantel_haenszel_weights(counts) * colSums(signs * counts[, 1, ] / arm_sizes(counts)))
}

difference_score <- function(counts, delta, corrected = TRUE) {
  score_of(weighted_contrast(counts, c(1, -1)) - delta, null_variance(counts, delta, 1, corrected))
}

ratio_score <- function(counts, theta, corrected = TRUE) {
  score_of(weighted_contrast(counts, c(1, -theta)), null_variance(counts, 0, theta, corrected))
}

score_of <- function(distance, variance) if (distance == 0) 0 else distance / sqrt(variance)

#' The variance of the weighted p1 - `slope` p0, at the likeliest rates with
#' r1 = `shift` + `slope` r0.
null_variance <- function(counts, shift, slope, corrected) {
  n <- arm_sizes(counts)
  cells <- matrix(counts, 4)
  rates_at <- function(r0) rbind(pmin(pmax(shift + slope * r0, 0), 1), r0)
  log_likelihood_slope <- function(r0) {
    rates <- rates_at(r0)
    colSums(c(slope, 1, -slope, -1) * cells / pmax(rbind(rates, 1 - rates), 1e-200))
  }
  ends <- c(max(0, -shift / slope), min(1, (1 - shift) / slope))
  rates <- rates_at(falling_root(log_likelihood_slope, rep(ends[1], ncol(n)), ends[2]))
  variances <- colSums(c(1, slope^2) * rates * (1 - rates) / n)
  if (corrected) variances <- variances * colSums(n) / (colSums(n) - 1)
  sum(mantel_haenszel_weights(counts)^2 * variances)
}
