# Method `cox`, by survival::coxph: docs/methods/cox.md.

output_cox <- function(data, options) {
  strata <- as.character(options[["strata"]])
  columns <- unique(c(
    data$treatment[["variable"]], as.character(options[["covariates"]]),
    setdiff(as.character(options[["factors"]]), strata)
  ))
  rows <- complete_rows(data$rows, c(options[["time"]], options[["entry"]], columns, strata))
  event <- holds(options[["event"]], rows)
  response <- cox_response(rows, event, data$subject, options)
  robust <- isTRUE(options[["robust"]])
  if (is.null(options[["entry"]]) && !robust) refuse_repeated_subjects(rows, data$subject)
  counts <- arm_count_table(rows, data$treatment, function(i) {
    c(n = length(i), events = sum(event[i]), censored = sum(!event[i]))
  })
  model <- list(terms = as.list(columns))
  levels <- predictor_levels(rows, model, options[["factors"]], control_first(data$treatment))
  design <- formula_design(rows, model, levels)
  cluster <- if (is.null(data$subjects)) seq_along(event) else group_index(rows, data$subject)
  fit <- fit_cox(
    response, design$x[, -1, drop = FALSE], group_index(rows, strata), if (robust) cluster,
    options[["ties"]]
  )
  c(list(counts), hazard_tables(fit, design, data, options), cox_fit_tables(fit))
}

#' The Surv object, with times that differ only by rounding made equal.
cox_response <- function(rows, event, subject, options) {
  columns <- c(options[["entry"]], options[["time"]])
  given <- unlist(lapply(take_columns(rows, columns), as.numeric), use.names = FALSE)
  times <- matrix(survival::aeqSurv(survival::Surv(given))[, "time"], ncol = length(columns))
  end <- times[, length(columns)]
  refuse_rows(
    rows, rows[[options[["time"]]]] < 0 | (length(columns) > 1 & end <= times[, 1]),
    c(subject, columns), "bad-time",
    "A time is negative, or is not after its entry: %s. Correct it or leave it out."
  )
  if (length(columns) > 1) survival::Surv(times[, 1], end, event) else survival::Surv(end, event)
}

fit_cox <- function(response, x, stratum, cluster, ties) {
  # coxph() knows strata by the function's bare name.
  formula <- response ~ x + strata(stratum)
  environment(formula) <- list2env(list(strata = survival::strata), parent = environment())
  fit <- function(steps, init = numeric(ncol(x)), ...) {
    control <- survival::coxph.control(1e-12, 1e-13, iter.max = steps, timefix = FALSE)
    arguments <- list(formula, ties = ties, init = init, control = control, ...)
    # Its warnings of infinite coefficients and of no convergence are what is tested for here.
    suppressWarnings(do.call(survival::coxph, arguments))
  }
  # Nothing varies in a stratum of one row, and coxph() stops if it has no other.
  at_zero <- if (ncol(x) && anyDuplicated(stratum)) standard_variances(fit(0), x) else 0
  if (min(at_zero) <= 0 || max(at_zero) > 1e9) {
    refuse("aliased", paste(
      "The model has no term, or a term does not vary among the rows at risk once the strata and",
      "the other terms are known. Remove that term, or check `strata`."
    ))
  }
  fitted <- tryCatch(fit(100), error = refuse_overflow)
  if (anyNA(stats::coef(fitted))) refuse_monotone("hazard ratio")
  # At a maximum a further Newton step vanishes. Without one it stays as long as ever, until the
  # information is lost in rounding.
  further <- tryCatch(fit(1, init = stats::coef(fitted)), error = refuse_overflow)
  settled <- is_met(diff(range(x %*% (stats::coef(further) - stats::coef(fitted)))) < 1e-4)
  variances <- standard_variances(fitted, x)
  if (!settled || !all(is_met(variances > 0 & variances < 1e9 * at_zero))) {
    if (diff(range(fitted$linear.predictors)) > 10) refuse_monotone("hazard ratio")
    refuse("not-converged", "The Cox model did not converge. Simplify the model.")
  }
  if (is.null(cluster)) {
    return(fitted)
  }
  # The score residuals of a lone subject add up to zero, and coxph() can stop at them.
  robust <- if (length(unique(cluster)) > 1) fit(100, cluster = cluster)
  if (is.null(robust) || is_empty_sandwich(robust$var, robust$naive.var)) {
    refuse("no-variation", paste(
      "The robust variance of a hazard ratio is zero, as when an arm has one subject.",
      "Remove `robust`, or pool the small arm or level."
    ))
  }
  robust
}

#' The coefficients' variances for covariates with an SD of 1. coxph() gives 0 for a singular one.
standard_variances <- function(fit, x) diag(fit$var) * apply(x, 2, stats::var)

#' coxph() stops when the linear predictor has grown beyond what exp() can hold.
refuse_overflow <- function(error) {
  if (grepl("overflow", conditionMessage(error), fixed = TRUE)) refuse_monotone("hazard ratio")
  stop(error)
}

hazard_tables <- function(fit, design, data, options) {
  confidence <- confidence_of(data, options)
  model <- list(fit = fit, design = design, covariance = fit$var, source = "survival::coxph")
  coefficients <- coefficient_table(model, confidence)
  source <- coefficients$source
  # The treatment's coefficients come first, one for each arm with rows but the first.
  arms <- design$levels[[c(data$treatment[["variable"]], "")[1]]]
  positions <- seq_along(stats::coef(fit))
  hazard_ratios <- if (length(data$treatment[["levels"]]) > 1) {
    pairs <- arm_pairs(data$treatment, options[["contrasts"]])
    indicators <- function(compared) outer(match(compared, arms) - 1, positions, `==`)
    weights <- indicators(pairs$first) - indicators(pairs$second)
    logs <- wald_estimates(stats::coef(fit), model$covariance, confidence, weights)
    ratio_tables("hazard_ratios", "contrast", c(pairs["contrast"], logs), source, options)
  } else {
    margin_tests(NULL, options)
  }
  covariates <- take_rows(coefficients$frame, positions >= length(arms))
  covariates$covariate <- covariates$term
  c(
    hazard_ratios,
    if (nrow(covariates)) ratio_tables("covariate_ratios", "covariate", covariates, source),
    list(coefficients)
  )
}

cox_fit_tables <- function(fit) {
  # summary() has these too, but rounds Wald's statistic.
  chi_square <- c(2 * diff(fit$loglik), fit$score, fit$wald.test)
  df <- length(stats::coef(fit))
  tests <- new_frame(list(
    test = c("likelihood-ratio", "score", "wald"), chi_square = chi_square, df = df,
    p_value = stats::pchisq(chi_square, df, lower.tail = FALSE)
  ))
  summary <- new_frame(list(neg2_log_likelihood = -2 * fit$loglik[2], n_used = fit$n))
  list(
    result_table("tests", "test", tests, "survival::coxph"),
    result_table("fit", character(), summary, "survival::coxph")
  )
}
