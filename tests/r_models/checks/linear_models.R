# The engine rescales the data and generates its formulas. These checks hold it to the plain calls
# of mmrm and emmeans that an R statistician would write.

invisible(loadNamespace("emmeans"))
fev <- mmrm::fev_data
selection <- list(
  rows = new_frame(lapply(fev, function(x) if (is.factor(x)) as.character(x) else as.numeric(x))),
  subject = "USUBJID",
  treatment = list(variable = "ARMCD", levels = c("PBO", "TRT"), control = "PBO"),
  alpha = 0.05
)
terms <- list("RACE", "SEX", "FEV1_BL", "ARMCD", "AVISIT", c("ARMCD", "AVISIT"))
fit_fev <- function(...) {
  options <- list(
    model = list(response = "FEV1", terms = terms),
    visit = list(variable = "AVISIT", order_by = "VISITN"),
    covariance = "us", df = "kenward-roger", weights = "observed-margins", tests = TRUE
  )
  options[names(list(...))] <- list(...)
  tables <- suppressMessages(output_mmrm(selection, options))
  frames <- lapply(tables, function(table) structure(table$frame, source = table$source))
  stats::setNames(frames, vapply(tables, `[[`, "", "name"))
}
expect_close <- function(actual, expected, tolerance) {
  stopifnot(length(actual) == length(expected), max(abs(actual / expected - 1)) < tolerance)
}

check("LS means, likelihood and covariance are those of emmeans on an unscaled mmrm fit", {
  plain <- suppressMessages(mmrm::mmrm(
    FEV1 ~ RACE + SEX + FEV1_BL + ARMCD * AVISIT + us(AVISIT | USUBJID), fev,
    method = "Kenward-Roger", optimizer = "nlminb"
  ))
  means <- as.data.frame(emmeans::emmeans(plain, ~ ARMCD | AVISIT, weights = "proportional"))
  tables <- fit_fev()
  expect_close(tables$lsmeans$estimate[1:8], means$emmean, 1e-6)
  expect_close(tables$lsmeans$se[1:8], means$SE, 1e-5)
  expect_close(tables$lsmeans$df[1:8], means$df, 1e-5)
  expect_close(tables$fit$neg2_log_likelihood, stats::deviance(plain), 1e-10)
  expect_close(tables$covariance$covariance[c(1, 3, 6, 10)], diag(mmrm::VarCorr(plain)), 1e-5)
  expect_same(attr(tables$differences, "source"), "emmeans::contrast on mmrm::mmrm")
  expect_same(attr(tables$tests, "source"), "mmrm's method for car::Anova")
})

check("a visit that is only in an interaction has the right LS means, in mmrm 0.3.18 too", {
  nested <- list(response = "FEV1", terms = setdiff(terms, list("AVISIT")))
  expect_close(fit_fev(model = nested)$lsmeans$estimate, fit_fev()$lsmeans$estimate, 1e-8)
})

with_slopes <- list(response = "FEV1", terms = c(terms, list(c("FEV1_BL", "AVISIT"))))
fit_design <- function(model, df = "satterthwaite", covariance = "us") {
  rows <- complete_rows(selection$rows, "FEV1")
  design <- model_design(rows, model, predictor_levels(rows, model, NULL))
  ols <- fit_least_squares(design, rows$FEV1)
  layout <- new_frame(list(subject = factor(rows$USUBJID), position = rows$VISITN))
  options <- list(covariance = covariance, df = df)
  list(ols = ols, layout = layout, model = fit_first_structure(ols, layout, options))
}

check("our Type III hypotheses give the packages' own tests, with or without a margin", {
  without_margin <- list(response = "FEV1", terms = list("AVISIT", c("FEV1_BL", "AVISIT")))
  for (model in list(with_slopes, without_margin)) {
    fits <- fit_design(model)
    design <- fits$ols$design
    stopifnot(has_plain_terms(design))
    for (one in list(list(mmrm_type3_tests, fits$model$fit), list(lm_type3_tests, fits$ols$fit))) {
      ours <- one[[1]](one[[2]], type3_hypotheses(design), NULL)
      theirs <- one[[1]](one[[2]], type3_hypotheses(design), design$owners)
      stopifnot(own_r %in% ours$source, !own_r %in% theirs$source)
      expect_close(ours$values[, 1:3], theirs$values[, 1:3], 1e-8)
    }
  }
})

check("our between-within df are mmrm's", {
  fits <- fit_design(with_slopes, "between-within")
  stopifnot(is.null(fits$model$df_rule))
  rule <- own_df_rule(fits$ols, fits$layout, "vc", list(df = "between-within"))
  for (l in asplit(diag(fits$ols$fit$rank), 1)) {
    expect_same(rule(t(l), "visit"), mmrm::df_1d(fits$model$fit, c(l))$df)
  }
})

check("`vc` is least squares, and its sandwich is clustered by subject", {
  fits <- fit_design(with_slopes, "empirical", "vc")
  expected <- sandwich::vcovCL(fits$ols$fit, fits$layout$subject, type = "HC0", cadjust = FALSE)
  expect_close(diag(stats::vcov(fits$model$fit)) * fits$ols$sd^2, diag(expected), 1e-8)
  expect_close(fits$model$covariances[[1]][1], fits$ols$sd^2, 1e-8)
})

check("another layout of mmrm's Kenward-Roger fields is an error that says so", {
  fit <- fit_design(with_slopes, "kenward-roger", "ar1")$model$fit
  p <- fit$kr_comp$P
  stopifnot(inherits(with_sas_parameters(fit, "ar1"), "mmrm"))
  for (changed in list(NULL, t(p), -p)) {
    fit$kr_comp["P"] <- list(changed)
    text <- tryCatch(with_sas_parameters(fit, "ar1"), error = conditionMessage)
    stopifnot(grepl("does not hold `kr_comp$P`", text, fixed = TRUE))
  }
})

check("only mmrm's report of a convergence problem is a divergence", {
  request <- list(formula = FEV1 ~ 1, reml = TRUE, df = "satterthwaite")
  request$frame <- with(fev, data.frame(FEV1, subject = USUBJID, time = AVISIT, group = factor(1)))
  ending <- function(optimizer) tryCatch(converged_mmrm(request, "cs", optimizer), error = identity)
  failed <- ending(function(...) stop("NaNs produced by a singular argument"))
  stopifnot(inherits(failed, "error"), !inherits(failed, "parity_divergence"))
  stuck <- ending(function(par, ...) {
    list(par = par, objective = 1, convergence = 1, message = "flat")
  })
  stopifnot(inherits(stuck, "parity_divergence"), conditionMessage(stuck) == "flat")
})

check("Tukey's and Dunnett's adjustments are emmeans', to its precision", {
  sprays <- datasets::InsectSprays[c(1:10, 13:24, 25:31, 61:72), ]
  means <- emmeans::emmeans(stats::lm(count ~ spray, sprays), "spray")
  for (adjust in c("tukey", "dunnett")) {
    grid <- emmeans::contrast(means, c(tukey = "pairwise", dunnett = "trt.vs.ctrl")[[adjust]])
    theirs <- summary(grid, infer = TRUE, adjust = c(tukey = "tukey", dunnett = "mvt")[[adjust]])
    frame <- new_frame(list(estimate = theirs$estimate, se = theirs$SE, df = theirs$df))
    ours <- adjust_simultaneously(frame, adjust, stats::vcov(grid), 4, 0.95)
    precision <- c(tukey = 1e-6, dunnett = 1e-2)[[adjust]]
    stopifnot(max(abs(ours$p_value - theirs$p.value)) < precision)
    expect_close(ours$upper - ours$lower, theirs$upper.CL - theirs$lower.CL, precision)
  }
  # mvtnorm is exact in two dimensions.
  correlation <- matrix(c(1, 0.4, 0.4, 1), 2)
  inside <- mvtnorm::pmvt(c(-2, -2), c(2, 2), df = 5, corr = correlation)
  expect_same(studentized(dunnett_tail(hsu_loadings(correlation)), 5)(2), 1 - c(inside))
})

check("the optimizer ends where TMB's gradient vanishes, for every structure", {
  for (structure in c("us", "toeph", "csh", "ar1h", "toep", "cs", "ar1", "ad", "adh")) {
    fit <- mmrm::mmrm(
      FEV1 ~ ARMCD * AVISIT, fev,
      covariance = mmrm::cov_struct(structure, "AVISIT", "USUBJID"),
      control = mmrm::mmrm_control(optimizer_fun = polishing_optimizer())
    )
    stopifnot(max(abs(fit$tmb_object$gr(mmrm::component(fit, "theta_est")))) < 1e-7)
  }
})

check("a flat direction, or a slope that never ends, is not convergence", {
  converges <- function(f, gradient, hessian) {
    polishing_optimizer()(c(1, 1), f, gradient, hessian)$convergence == 0
  }
  stopifnot(
    converges(function(x) sum(x^2), function(x) 2 * x, function(x) diag(2, 2)),
    !converges(function(x) x[1]^2, function(x) c(2 * x[1], 0), function(x) diag(c(2, 0))),
    !converges(function(x) sum(exp(x)), exp, function(x) diag(exp(x)))
  )
})

check("a user's options change nothing, and are left as they were", {
  expected <- fit_fev()
  profile <- list(
    contrasts = c("contr.helmert", "contr.poly"), na.action = "na.fail", OutDec = ",", scipen = -9,
    emmeans = list(cov.keep = "500", rg.limit = 2, summary = list(level = 0.5, adjust = "sidak"))
  )
  previous <- options(profile)
  actual <- fit_fev()
  afterwards <- options(previous)
  stopifnot(identical(actual, expected), all.equal(afterwards, profile))
})

check("a term without its margins spans all its cells, as in SAS", {
  model <- list(response = "FEV1", terms = list(c("FEV1_BL", "AVISIT"), c("ARMCD", "AVISIT")))
  levels <- predictor_levels(selection$rows, model, NULL)
  expect_same(qr(design_matrix(model_design(selection$rows, model, levels)))$rank, 4 + 2 * 4)
})

check("an mmrm before 0.3.16 is warned of for compound symmetry alone", {
  engine <- environment(installed_version)
  installed <- installed_version
  engine$installed_version <- function(package) package_version("0.3.15")
  warning_of <- function(...) tryCatch(is.null(fit_fev(...)), warning = conditionMessage)
  warnings <- list(cs = warning_of(covariance = "cs"), us = warning_of(covariance = "us"))
  engine$installed_version <- installed
  stopifnot(grepl("mmrm 0.3.15 can diverge on cs.*Install 0.3.16", warnings$cs))
  stopifnot(isFALSE(warnings$us))
})
