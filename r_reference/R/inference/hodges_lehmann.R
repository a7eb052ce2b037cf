# The Hodges-Lehmann estimate with Moses's limits: `rank_test` in docs/methods/simple-tests.md.
# Without ties they are those of wilcox.test(). With ties it searches for a root instead.

#' The median of `pair_sums`, and its limits. The statistic's exact `quantile` function places
#' them, or without one its `variance`. A result within `noise` of 0 is 0.
hodges_lehmann <- function(sums, variance, quantile, confidence, noise = 0) {
  count <- sums$count
  if (!count) {
    return(not_estimable("estimate", "lower", "upper"))
  }
  if (is.null(quantile)) quantile <- function(p) floor(count / 2 + stats::qnorm(p) * sqrt(variance))
  depths <- rep_len(quantile((1 - confidence) / 2), 2)
  middle <- unique(c(floor((count + 1) / 2), ceiling((count + 1) / 2)))
  shifts <- c(
    estimate = mean(vapply(middle, sums$at, 0)),
    lower = if (depths[1] >= 1) sums$at(depths[1]) else NA_real_,
    upper = if (depths[2] >= 1) sums$at(count + 1 - depths[2]) else NA_real_
  )
  replace(shifts, is_met(abs(shifts) <= noise), 0)
}

#' The sums of a value of `a` and one of `b`. Without `b`, each two of `a` count once, and so does
#' each with itself. Gives their `count`, and `at(k)`, the k-th smallest. That is found by
#' bisection, because a large trial has too many sums to hold.
pair_sums <- function(a, b = NULL) {
  a <- sort(a)
  skipped <- if (is.null(b)) seq_along(a) - 1 else numeric(length(a))
  b <- if (is.null(b)) a else sort(b)
  reach <- function(limit) pmax(findInterval(limit - a, b), skipped)
  at <- function(k) {
    bounds <- c(-1, 1) * (4 * max(abs(c(a, b))))
    for (i in 1:100) {
      middle <- sum(bounds) / 2
      bounds[1 + (sum(reach(middle) - skipped) >= k)] <- middle
    }
    last <- reach(bounds[2])
    max(a[last > skipped] + b[last[last > skipped]])
  }
  list(count = sum(length(b) - skipped), at = at)
}
