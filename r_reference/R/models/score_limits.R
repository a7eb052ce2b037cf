# Miettinen and Nurminen's score inference for a difference or ratio of two proportions.
#
# `counts` is an array by arm, outcome (responders first) and stratum, with both arms in each.
# cicalc and ratesci serve the tables on which they are precise enough to compare with. For the
# others, the likelihood is solved here.

#' The limits of a difference, with the attribute `source`.
score_difference_limits <- function(counts, confidence) {
  limits <- difference_crossings(counts, confidence)
  if (dim(counts)[3] == 1) {
    return(limits)
  }
  outermost_crossings(limits, function(delta) difference_score(counts, delta), 1, confidence)
}

#' A difference at which the score is z, and one at which it is -z.
difference_crossings <- function(counts, confidence) {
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
  limits <- ratio_crossings(counts, confidence, corrected)
  if (dim(counts)[3] == 1) {
    return(limits)
  }
  score <- function(log) ratio_score(counts, exp(log), corrected)
  outermost_crossings(limits, score, 30, confidence, scale = log, unscale = exp)
}

#' A ratio at which the score is z, and one at which it is -z.
ratio_crossings <- function(counts, confidence, corrected) {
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

#' Moves `limits` out to the outermost crossings of `score`, which takes values from -`end` to `end`
#' on the `scale` where 0 is no effect.
outermost_crossings <- function(limits, score, end, confidence, scale = c, unscale = c) {
  z <- two_sided_z(confidence)
  found <- scale(limits)
  further <- unscale(c(
    earlier_crossing(function(x) score(x) - z, -end, found[1]),
    -earlier_crossing(function(x) -score(-x) - z, -end, -found[2])
  ))
  if (all(is.na(further))) {
    return(limits)
  }
  from_source(ifelse(is.na(further), limits, further), attr(limits, "source"), own_r)
}

#' Where `excess` first falls to zero after `start`, or NA if that is not before its root `known`.
earlier_crossing <- function(excess, start, known) {
  if (!is_met(known - start > 1e-5)) {
    return(NA_real_)
  }
  # The grid is finest at the root and at 0, where a stratum of one outcome loses its variance.
  steps <- exp(seq(log(1e-6), log(-2 * start), length.out = 100))
  x <- c(known - steps, -steps, 0, steps, seq(start, known, length.out = 50))
  x <- sort(unique(c(start, x[x > start & x < known - 5e-7])))
  values <- c(Inf, excess(x[-1]))
  first <- match(TRUE, values <= 0)
  # A trough can dip under zero between two points of the grid.
  troughs <- which(diff(diff(values) > 0) > 0) + 1
  for (i in troughs[is.na(first) | troughs < first]) {
    lowest <- stats::optimize(excess, x[i + c(-1, 1)], tol = 1e-10)
    if (lowest$objective <= 0) {
      return(falling_root(excess, x[i - 1], lowest$minimum))
    }
  }
  if (is.na(first)) NA_real_ else falling_root(excess, x[first - 1], x[first])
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
  distance <- weighted_contrast(counts, c(1, 0)) - theta * weighted_contrast(counts, c(0, 1))
  score_of(distance, null_variance(counts, 0, theta, corrected))
}

score_of <- function(distance, variance) ifelse(distance == 0, 0, distance / sqrt(variance))

#' The variance of the weighted p1 - `slope` p0, at the likeliest rates with
#' r1 = `shift` + `slope` r0. One of the two may be a vector, which gives a variance for each.
null_variance <- function(counts, shift, slope, corrected) {
  strata <- dim(counts)[3]
  size <- strata * max(length(shift), length(slope))
  shift <- rep(shift, each = strata, length.out = size)
  slope <- rep(slope, each = strata, length.out = size)
  n <- matrix(arm_sizes(counts), 2, size)
  signed_cells <- rbind(slope, 1, -slope, -1) * matrix(counts, 4, size)
  rates_at <- function(r0) rbind(pmin(pmax(shift + slope * r0, 0), 1), r0)
  log_likelihood_slope <- function(r0) {
    rates <- rates_at(r0)
    colSums(signed_cells / pmax(rbind(rates, 1 - rates), 1e-200))
  }
  r0 <- falling_root(log_likelihood_slope, pmax(0, -shift / slope), pmin(1, (1 - shift) / slope))
  rates <- rates_at(r0)
  variances <- colSums(rbind(1, slope^2) * rates * (1 - rates) / n)
  if (corrected) variances <- variances * colSums(n) / (colSums(n) - 1)
  colSums(mantel_haenszel_weights(counts)^2 * matrix(variances, strata))
}
