# Where our R departs from a package's rule, it equals the package under the package's own rule.

expect_near <- function(actual, expected, tolerance) {
  outcome <- all.equal(actual, expected, tolerance = tolerance, check.attributes = FALSE)
  if (!isTRUE(outcome)) stop(deparse(substitute(actual))[1], ": ", paste(outcome, collapse = "; "))
}

check("without ties, Hodges-Lehmann estimates and limits are those of wilcox.test()", {
  options <- list(distribution = "r", continuity = TRUE, confidence = 0.9)
  interval <- c("estimate", "lower", "upper")
  for (size in c(6, 13, 30)) {
    x <- stats::rnorm(size, 1)
    y <- stats::rnorm(size + 3)
    one <- stats::wilcox.test(x, conf.int = TRUE, conf.level = 0.9)
    two <- stats::wilcox.test(x, y, conf.int = TRUE, conf.level = 0.9)
    expect_same(signed_rank_statistics(x, 0, 0, options)[interval], c(one$estimate, one$conf.int))
    expect_same(rank_sum_statistics(x, y, 0, options)[interval], c(two$estimate, two$conf.int))
  }
})

check("the rank sum's z gives the p-value of wilcox.test(), with ties", {
  for (continuity in c(TRUE, FALSE)) {
    options <- list(distribution = "normal", continuity = continuity, confidence = 0.95)
    found <- rank_sum_statistics(sample(5, 20, TRUE), sample(7, 15, TRUE), 0, options)
    expect_same(2 * stats::pnorm(-abs(found[["z_value"]])), found[["p_value"]])
  }
})

check("our negative binomial maximum and its SE of k are those of MASS", {
  rows <- data.frame(X = stats::rnorm(200), YEARS = stats::runif(200, 0.5, 2))
  rows$y <- stats::rnbinom(200, size = 2, mu = rows$YEARS * exp(1 + rows$X / 2))
  design <- formula_design(rows, list(terms = list("X")), list())
  design$frame <- with_columns(design$frame, list(y = rows$y, log_time = log(rows$YEARS)))
  theirs <- maximum_by_mass(design)
  ours <- maximum_by_nlminb(design, c(0, 0), 1)
  expect_near(c(stats::coef(ours$fit), ours$k), c(stats::coef(theirs$fit), theirs$k), 1e-8)
  options <- list(information = "expected", confidence = 0.9)
  model <- fit_negative_binomial(fit_poisson(design), options)
  expect_near(model$dispersion$dispersion_se, theirs$fit$SE.theta * theirs$k^2, 1e-4)
  expect_near(model$covariance, stats::vcov(theirs$fit), 1e-12)

  minus_log_likelihood <- function(point) {
    -negative_binomial_likelihood(design, point[1:2], point[3])$value
  }
  point <- c(stats::coef(ours$fit), ours$k)
  expect_near(
    negative_binomial_likelihood(design, point[1:2], point[3])$information,
    stats::optimHess(point, minus_log_likelihood), 1e-4
  )
})

check("with plain moments, our working correlations are geepack's", {
  options(warnPartialMatchDollar = FALSE) # geepack's own code matches names partially.
  rows <- expand.grid(wave = 1:3, id = 1:80)
  rows$X <- stats::rnorm(nrow(rows))
  rows$y <- as.numeric(rows$X + stats::rnorm(80)[rows$id] + stats::rnorm(nrow(rows)) > 0)
  for (structure in c("exchangeable", "unstructured", "ar1")) {
    # With two visits, geepack's ar1 has no longer lags to use.
    used <- rows[structure != "ar1" | rows$wave < 3, ]
    design <- formula_design(used, list(terms = list("X")), list())
    design$frame <- with_columns(design$frame, used[c("y", "id", "wave")])
    options <- list(correlation = structure, moments = "plain")
    ours <- settled_correlation(design, c(0, 1), visit_pairs(design$frame), options)
    theirs <- gee_model(design, structure)$fit$geese$alpha
    expect_near(unique(ours[lower.tri(ours)]), theirs, 1e-9)
  }
})

check("a rate's limits keep their digits in any unit of exposure", {
  z <- stats::qnorm(0.975)
  events <- c(0, 1, 40, 25000)
  found <- crude_rates(events, rep(1e9, 4), per = 1, confidence = 0.95)
  expect_same(found$upper * 1e9 / (events + z^2 / 2 + z * sqrt(events + z^2 / 4)), rep(1, 4))
  options <- list(per = 1, confidence = 0.95)
  in_years <- compare_rates(7, 30, 3, 41, options)
  in_seconds <- compare_rates(7, 30 * 3e7, 3, 41 * 3e7, replace(options, "per", 3e7))
  expect_same(in_seconds, in_years)
})

check("the k-th sum of pairs is that of the sorted sums, with ties and at both ends", {
  for (x in list(0, c(0, 0), round(stats::rnorm(7), 1), 1e6 + c(0.1, 0.1, 0.3), c(1e-5, 2, 3e7))) {
    y <- c(-0.2, 0, 0, 0.7)
    each_once <- outer(x, x, `+`)[upper.tri(diag(length(x)), diag = TRUE)]
    for (case in list(list(pair_sums(x), each_once), list(pair_sums(x, y), outer(x, y, `+`)))) {
      expect_same(vapply(seq_len(case[[1]]$count), case[[1]]$at, 0), sort(c(case[[2]])))
    }
  }
})
