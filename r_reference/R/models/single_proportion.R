# Limits and tests for `x` responders out of `n`: "proportion" in docs/methods/categorical.md.

proportion_sources <- c(
  wald = "cicalc::ci_prop_wald", wilson = "stats::prop.test",
  "agresti-coull" = "cicalc::ci_prop_agresti_coull", jeffreys = "cicalc::ci_prop_jeffreys",
  exact = "stats::binom.test"
)

proportion_limits <- function(x, n, interval, confidence) {
  if (n == 0) {
    return(c(NA_real_, NA_real_))
  }
  responses <- rep(c(TRUE, FALSE), c(x, n - x))
  switch(interval,
    wald = cicalc_limits(cicalc::ci_prop_wald(responses, confidence, correct = FALSE)),
    wilson = wilson_limits(x, n, confidence),
    "agresti-coull" = cicalc_limits(cicalc::ci_prop_agresti_coull(responses, confidence)),
    jeffreys = cicalc_limits(cicalc::ci_prop_jeffreys(responses, confidence)),
    exact = as.numeric(stats::binom.test(x, n, conf.level = confidence)$conf.int),
    "mid-p" = mid_p_limits(x, n, confidence)
  )
}

cicalc_limits <- function(interval) unname(c(interval[["conf.low"]], interval[["conf.high"]]))

#' The warning that `prop.test` would give is about small counts; the plan has chosen the method.
quiet_prop_test <- function(x, n, confidence = 0.95, correct = FALSE, ...) {
  suppressWarnings(stats::prop.test(x, n, conf.level = confidence, correct = correct, ...))
}

wilson_limits <- function(x, n, confidence) as.numeric(quiet_prop_test(x, n, confidence)$conf.int)

#' The left and right tails at `x`, each with half of the probability of `x` itself.
mid_p_tails <- function(x, n, p) {
  c(stats::pbinom(x - 1, n, p), stats::pbinom(x, n, p, FALSE)) + stats::dbinom(x, n, p) / 2
}

#' `cicalc::ci_prop_mid_p` solves the same equations, but only to 1e-8.
mid_p_limits <- function(x, n, confidence) {
  tail <- (1 - confidence) / 2
  c(
    if (x == 0) 0 else falling_root(function(p) tail - mid_p_tails(x, n, p)[2], 0, 1),
    if (x == n) 1 else falling_root(function(p) mid_p_tails(x, n, p)[1] - tail, 0, 1)
  )
}

#' A frame with a row for each `test` of the proportion against `null`.
binomial_tests <- function(x, n, null) {
  tests <- c("score", "exact", "exact-likelihood", "mid-p")
  values <- matrix(NA_real_, 4, 3)
  if (n > 0) {
    tails <- function(test) {
      one_sided <- function(side) test(x, n, p = null, alternative = side)$p.value
      c(one_sided("less"), one_sided("greater"))
    }
    doubled <- function(tails) c(min(2 * tails, 1), tails)
    exact <- tails(stats::binom.test)
    values <- rbind(
      doubled(tails(quiet_prop_test)), doubled(exact),
      c(stats::binom.test(x, n, null)$p.value, exact), doubled(mid_p_tails(x, n, null))
    )
  }
  new_frame(list(test = tests, p_value = values[, 1], p_left = values[, 2], p_right = values[, 3]))
}
