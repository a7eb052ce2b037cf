# Where a package stops at an edge or solves too loosely, the engine has its own formula. Each is
# held to that package on ordinary data.

counts <- array(c(20, 25, 20, 24, 8, 4, 4, 6, 3, 9, 7, 2), c(2, 2, 3))

check("the stratified Newcombe limits for degenerate strata are cicalc's elsewhere", {
  sizes <- apply(counts, c(1, 3), sum)
  weights <- proportions(sizes[1, ] * sizes[2, ] / colSums(sizes))
  expect_same(
    degenerate_newcombe_limits(counts, weights, 0.9),
    stratified_newcombe_limits(counts, weights, 0.9)
  )
})

check("the score limits for an empty cell are those of PropCIs, to its precision", {
  for (x in list(c(0, 3), c(40, 0), c(0, 0))) {
    limits <- score_difference_limits(array(c(x, c(40, 49) - x), c(2, 2, 1)), 0.95)
    expected <- PropCIs::diffscoreci(x[1], 40, x[2], 49, 0.95)$conf.int
    stopifnot(attr(limits, "source") == own_r, max(abs(limits - expected)) < 1e-6)
  }
})

check("our scores are z at cicalc's limits of a difference and ratesci's of a ratio", {
  z <- c(1, -1) * stats::qnorm(0.95)
  for (table in list(counts + 3, counts[, , 1, drop = FALSE])) {
    limits <- score_difference_limits(table, 0.9)
    stopifnot(startsWith(attr(limits, "source"), "cicalc::"))
    expect_same(vapply(limits, difference_score, 0, counts = table), z)
    for (corrected in c(TRUE, FALSE)) {
      limits <- score_ratio_limits(table, 0.9, corrected)
      stopifnot(attr(limits, "source") == "ratesci::scoreci")
      scores <- vapply(limits, ratio_score, 0, counts = table, corrected = corrected)
      stopifnot(max(abs(scores - z)) < 1e-9)
    }
  }
})

check("the mid-p limits are cicalc's, to its precision", {
  for (x in c(0, 7, 20)) {
    expected <- cicalc_limits(cicalc::ci_prop_mid_p(rep(1:0, c(x, 20 - x)), 0.9))
    stopifnot(max(abs(mid_p_limits(x, 20, 0.9) - expected)) < 1e-8)
  }
})

check("the standardised risks for an interaction are beeca's without one", {
  rows <- with_column(datasets::mtcars, "cyl", as_text(datasets::mtcars$cyl))
  model <- list(response = "am", terms = list("disp", "cyl"))
  design <- model_design(rows, model, predictor_levels(rows, model, NULL), standardise = FALSE)
  fit <- fit_logistic(reference_coded(design), rows$am, "am")
  for (variance in c("ge", "ye")) {
    ours <- own_risks(fit, design, "cyl", variance)
    stopifnot(all.equal(ours, beeca_risks(fit, design, "cyl", variance), check.attributes = FALSE))
  }
})

check("the exact limits of an odds ratio are those of fisher.test, to its precision", {
  expected <- stats::fisher.test(counts[, , 1], conf.level = 0.9)$conf.int
  stopifnot(max(abs(exact_odds_limits(counts[, , 1], 0.9) / expected - 1)) < 1e-3)
})

check("the weighted rank score and its covariance are those of survdiff, over strata", {
  lung <- survival::lung[survival::lung$ph.ecog %in% 0:2, ]
  subjects <- data.frame(time = lung$time, event = lung$status == 2, stratum = lung$sex)
  subjects$arm <- factor(lung$ph.ecog)
  strata <- survival::strata
  for (rho in 0:1) {
    formula <- survival::Surv(time, event) ~ arm + strata(stratum)
    expected <- survival::survdiff(formula, subjects, rho = rho)
    score <- rank_score(subjects, fleming_harrington(rho, 0)$weight)
    expect_same(score$sums, rowSums(expected$obs - expected$exp))
    expect_same(score$covariance, expected$var)
  }
})

check("quartile limits are the first crossings, and survival's own where its limits never rise", {
  departures <- replicate(150, {
    subjects <- data.frame(time = stats::rexp(15), event = stats::runif(15) < 0.8)
    fit <- fit_curve(subjects, "log", 0.95)
    ours <- curve_quartiles(fit, "midpoint-to-end")
    theirs <- stats::quantile(fit)
    expect_same(ours$estimate, theirs$quantile)
    for (limit in c("lower", "upper")) {
      crossing <- function(level) fit$time[which(fit[[limit]] <= level)[1]]
      expect_same(ours[[limit]], vapply(c(0.75, 0.5, 0.25), crossing, 0))
      is_falling <- !is.unsorted(-fit[[limit]], na.rm = TRUE)
      if (is_falling) expect_same(ours[[limit]], as.numeric(theirs[[limit]]))
    }
    !identical(ours$upper, as.numeric(theirs$upper))
  })
  stopifnot(any(departures))
})

check("the terminal phase is PKNCA's own choice, and a user's PKNCA options change nothing", {
  theoph <- as.data.frame(lapply(datasets::Theoph, function(x) as.numeric(as.character(x))))
  options <- list(
    time = "Time", concentration = "conc", dose = "Dose", trapezoid = "linear", tau = 12,
    min_r_squared = 0, half_life_constant = log(2)
  )
  actual <- step_nca(theoph, options, list(subject = "Subject"))
  expected <- vapply(split(theoph, theoph$Subject), function(profile) {
    PKNCA::pk.calc.half.life(profile$conc, profile$Time)$half.life
  }, 0)
  expect_same(actual$THALF, expected)
  PKNCA::PKNCA.options(min.hl.points = 5, first.tmax = FALSE, conc.blq = "drop")
  stopifnot(identical(step_nca(theoph, options, list(subject = "Subject")), actual))
})
