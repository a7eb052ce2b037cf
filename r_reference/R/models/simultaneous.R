# Tukey's and Dunnett's adjustments: "Within a model" in docs/methods/multiplicity.md.
#
# emmeans supplies the estimates, SEs, df and correlations. Its own adjustments are too coarse to
# compare with: `qtukey` stops at 1e-4, `dunnettx` approximates and `mvt` simulates. So the two
# integrals are taken here by the trapezoid rule, which is exact to rounding for such smooth tails.

#' `frame` holds the unadjusted differences of one family, which have that `covariance` and compare
#' that many `arms`. Gives it back with adjusted limits and p-values.
adjust_simultaneously <- function(frame, adjust, covariance, arms, confidence) {
  normal_tail <- if (adjust == "tukey") range_tail(arms) else dunnett_tail(hsu_loadings(covariance))
  frame[c("lower", "upper", "p_value")] <- NA_real_
  for (df in if (!is.null(normal_tail)) unique(frame$df[is_met(frame$df >= 2 - 1e-6)])) {
    rows <- which(frame$df == df)
    tail <- studentized(normal_tail, df)
    # The critical value lies between the unadjusted one and Bonferroni's.
    ends <- stats::qt((1 - confidence) / c(1.9, 2 * arms^2), df, lower.tail = FALSE)
    critical <- stats::uniroot(function(t) log(tail(t) / (1 - confidence)), ends, tol = 1e-12)$root
    frame$lower[rows] <- frame$estimate[rows] - critical * frame$se[rows]
    frame$upper[rows] <- frame$estimate[rows] + critical * frame$se[rows]
    frame$p_value[rows] <- pmin(vapply(abs(frame$estimate / frame$se)[rows], tail, 0), 1)
  }
  frame
}

#' From the tail of a statistic whose SD is known, the tail when the SD is estimated on `df`.
studentized <- function(normal_tail, df) {
  ends <- log(c(stats::qchisq(1e-16, df), stats::qchisq(1e-16, df, lower.tail = FALSE)))
  chi_square <- exp(seq(ends[1], ends[2], by = min(0.2, sqrt(0.5 / df))))
  weights <- proportions(chi_square * stats::dchisq(chi_square, df))
  function(t) sum(weights * normal_tail(t * sqrt(chi_square / df)))
}

#' The chance that the range of `arms` standard normals exceeds sqrt(2) t. z is the least.
range_tail <- function(arms) {
  z <- seq(-12, 9, by = 0.125)
  above <- function(x) stats::pnorm(x, lower.tail = FALSE)
  weights <- 0.125 * arms * stats::dnorm(z) * above(z)^(arms - 1)
  function(t) {
    beyond <- pmin(above(outer(z, sqrt(2) * t, `+`)) / above(z), 1)
    colSums(weights * -expm1((arms - 1) * log1p(-beyond)))
  }
}

#' The chance that some normal with these loadings on a common factor z exceeds t in magnitude.
dunnett_tail <- function(loadings) {
  if (is.null(loadings)) {
    return(NULL)
  }
  spread <- sqrt(1 - loadings^2)
  z <- seq(-9, 9, by = min(spread) / 4)
  function(t) {
    log_inside <- Reduce(`+`, Map(function(loading, sd) {
      beyond <- function(sign) stats::pnorm(outer(sign * loading * z, t, `-`) / sd)
      log1p(-pmin(beyond(1) + beyond(-1), 1))
    }, loadings, spread))
    colSums(proportions(stats::dnorm(z)) * -expm1(log_inside))
  }
}

#' Hsu's (1992) loadings, whose products stand for the correlations. NULL if there are none.
hsu_loadings <- function(covariance) {
  pairs <- which(upper.tri(covariance), arr.ind = TRUE)
  correlations <- stats::cov2cor(covariance)[pairs]
  if (any(correlations <= 1e-8)) {
    return(NULL)
  }
  contrasts <- seq_len(nrow(covariance))
  members <- outer(pairs[, 1], contrasts, `==`) + outer(pairs[, 2], contrasts, `==`)
  # With two contrasts the shortest solution shares their one correlation equally.
  loadings <- exp(as.vector(MASS::ginv(members) %*% log(correlations)))
  if (all(loadings <= 0.999)) loadings
}
