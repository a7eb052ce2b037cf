# The engine rescales the response and wraps rbmi's analysis function. These checks hold it to the
# plain use of rbmi.

trial <- as.data.frame(rbmi::antidepressant_data)
trial <- trial[c("PATIENT", "THERAPY", "VISIT", "BASVAL", "CHANGE")]
trial$THERAPY <- stats::relevel(trial$THERAPY, "PLACEBO")
as_plain <- function(x) if (is.factor(x)) as.character(x) else as.numeric(x)
selection <- list(
  rows = new_frame(lapply(trial, as_plain)),
  subject = "PATIENT",
  has_population = FALSE,
  treatment = list(variable = "THERAPY", levels = c("PLACEBO", "DRUG"), control = "PLACEBO"),
  alpha = 0.05
)
terms <- list("THERAPY", "VISIT", "BASVAL", c("THERAPY", "VISIT"), c("BASVAL", "VISIT"))
impute_in_engine <- function(draws, ...) {
  tables <- output_multiple_imputation(selection, list(
    model = list(response = "CHANGE", terms = terms),
    analysis = list(response = "CHANGE", terms = list("THERAPY", "BASVAL")),
    visit = list(variable = "VISIT", levels = c("4", "5", "6", "7")),
    covariance = "us", strategy = "jump-to-reference", draws = draws, imputations = 4, seed = 7,
    max_failures = 0.01, bootstrap_limits = "normal", confidence = 0.95, ...
  ))
  table <- table_named(tables, "differences")
  expect_same(table$source, "rbmi::pool on rbmi::ancova")
  table$frame[4, ]
}

impute_plainly <- function(method, drug_delta = 0) {
  grid <- rbmi::expand_locf(
    trial,
    PATIENT = levels(trial$PATIENT), VISIT = levels(trial$VISIT),
    vars = c("BASVAL", "THERAPY"), group = "PATIENT", order = c("PATIENT", "VISIT")
  )
  last <- tapply(as.integer(trial$VISIT), trial$PATIENT, max)
  events <- data.frame(
    PATIENT = names(last), VISIT = levels(trial$VISIT)[last + 1], strategy = "JR"
  )[last < 4, ]
  roles <- function(covariates) {
    rbmi::set_vars("PATIENT", "VISIT", "CHANGE", "THERAPY", covariates = covariates)
  }
  set.seed(7)
  variables <- roles(c("BASVAL*VISIT", "THERAPY*VISIT"))
  draws <- rbmi::draws(grid, events, variables, method, quiet = TRUE)
  imputations <- rbmi::impute(draws, c(PLACEBO = "PLACEBO", DRUG = "PLACEBO"))
  delta <- rbmi::delta_template(imputations, rep(drug_delta, 4), c(1, 0, 0, 0))
  delta$delta[delta$THERAPY != "DRUG"] <- 0
  analyses <- rbmi::analyse(imputations, delta = delta, vars = roles("BASVAL"))
  rbmi::pool(analyses, type = "normal")$pars$trt_7
}

expect_as_rbmi <- function(actual, expected) {
  difference <- unlist(actual[c("estimate", "se", "lower", "upper")]) -
    c(expected$est, expected$se, expected$ci)
  stopifnot(max(abs(difference)) < 1e-3 * expected$se)
}

check("approximate Bayes is rbmi's, whatever generator the user has chosen", {
  suppressWarnings(RNGkind("Knuth-TAOCP", "Box-Muller", "Rounding"))
  actual <- suppressMessages(impute_in_engine("approximate-bayes"))
  RNGkind("default", "default", "default")
  expect_as_rbmi(actual, impute_plainly(rbmi::method_approxbayes(n_samples = 4)))
  # rbmi does not return its degrees of freedom, but its limits hold them.
  expect_same(actual$upper, actual$estimate + stats::qt(0.975, actual$df) * actual$se)
})

check("the bootstrap with a delta is rbmi's", {
  method <- rbmi::method_condmean(n_samples = 4)
  actual <- impute_in_engine("bootstrap", delta = list(DRUG = 3))
  expect_as_rbmi(actual, impute_plainly(method, drug_delta = 3))
})

check("emmeans, which stands in where rbmi's ANCOVA cannot, gives rbmi's results elsewhere", {
  rows <- take_rows(selection$rows, selection$rows$VISIT == "4")
  rows$THERAPY[1:40] <- "OTHER"
  rows$SITE <- c("a", "a", "b")[1 + seq_len(nrow(rows)) %% 3]
  treatment <- list(variable = "THERAPY", levels = c("DRUG", "PLACEBO", "OTHER"), control = "OTHER")
  model <- list(response = "CHANGE", terms = list("THERAPY", "BASVAL", "SITE"))
  design <- model_design(rows, model, predictor_levels(rows, model, NULL, arm_order(treatment)))
  options <- list(weights = "observed-margins", contrasts = "all", confidence = 0.95)
  arguments <- list(design, rows$CHANGE, treatment, arm_pairs(treatment, "all"), options)
  expect_same(do.call(ancova_by_emmeans, arguments), do.call(ancova_by_rbmi, arguments))
})

check("the percentile p-value is twice the level at which the quantile is zero", {
  estimates <- c(-2, -0.5, 0.3, 1, 1.5, 2, 4, 5, 7)
  level <- percentile_p_value(estimates, NA) / 2
  stopifnot(abs(stats::quantile(estimates, level, type = 6)) < 1e-14)
})
