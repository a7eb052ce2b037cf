# Logistic regression by glm: docs/methods/categorical.md.

output_logistic <- function(data, options) {
  model <- options[["model"]]
  rows <- complete_rows(data$rows, c(model[["response"]], model_predictors(model)))
  refuse_repeated_subjects(rows, data$subject)
  ordered <- control_first(data$treatment)
  levels <- predictor_levels(rows, model, options[["factors"]], ordered)
  design <- model_design(rows, model, levels, standardise = FALSE)
  event <- as.numeric(as_text(rows[[model[["response"]]]]) == options[["event"]])
  refuse_constant_event(event, model[["response"]], options[["event"]])
  x <- reference_coded(design)
  refuse_aliased(x)
  fit <- with_model_options(fit_logistic(x, event, model[["response"]]))
  options$confidence <- confidence_of(data, options)
  with_model_options(logistic_tables(fit, design, colnames(x), data$treatment, options))
}

logistic_tables <- function(fit, design, labels, treatment, options) {
  coefficients <- new_frame(c(list(term = labels), coefficient_frame(fit, options[["confidence"]])))
  ratios <- odds_ratio_table(fit, labels, design, treatment, options)
  has_risks <- !is.null(options[["risk_difference"]])
  risks <- if (has_risks) standardised_risk_tables(fit, design, treatment, options)
  summary <- list(
    neg2_log_likelihood = stats::deviance(fit),
    n_used = as.numeric(stats::nobs(fit)), events = sum(fit$y)
  )
  c(
    list(result_table("coefficients", "term", coefficients, "stats::glm")),
    if (!is.null(ratios)) list(ratios$table),
    if (isTRUE(options[["covariate_ratios"]])) covariate_ratios(coefficients, design, treatment),
    risks,
    if (has_risks) {
      margin_tests(table_named(risks, "differences"), options)
    } else {
      margin_tests(ratios$table, options, ratio = TRUE, se = ratios$se)
    },
    list(result_table("fit", character(), new_frame(summary), "stats::glm"))
  )
}

refuse_constant_event <- function(event, response, label) {
  if (all(event == event[1])) {
    refuse("separation", sprintf(
      "%s is %s for %s subjects, so no odds can be estimated. Check `event`.",
      response, label, if (event[1] == 1) "all" else "no"
    ))
  }
}

#' The design matrix with every factor coded against its first level, in every term, and columns
#' named like `SEX=M:AGE`. R's formulas would code a factor in full where a margin is absent.
reference_coded <- function(design) {
  columns_of <- function(column) {
    values <- design$frame[[design_name(design, column)]]
    if (!is.factor(values)) {
      return(stats::setNames(list(values), column))
    }
    indicators <- lapply(levels(values)[-1], function(level) as.numeric(values == level))
    stats::setNames(indicators, coefficient_labels(design, column))
  }
  products <- function(left, right) {
    pairs <- expand.grid(left = seq_along(left), right = seq_along(right))
    labels <- paste(names(left)[pairs$left], names(right)[pairs$right], sep = ":")
    stats::setNames(Map(`*`, left[pairs$left], right[pairs$right]), labels)
  }
  terms <- Filter(function(term) all(term %in% names(design$names)), model_terms(design$model))
  columns <- do.call(c, lapply(terms, function(term) Reduce(products, lapply(term, columns_of))))
  as.matrix(new_frame(c(list(Intercept = 1), columns), nrow(design$frame)))
}

#' The names of the columns of `reference_coded` for the main effect of `column`.
coefficient_labels <- function(design, column) {
  levels <- design$levels[[column]]
  if (is.null(levels)) column else sprintf("%s=%s", column, levels[-1])
}

refuse_aliased <- function(x) {
  decomposition <- qr(x, tol = 1e-7)
  if (decomposition$rank < ncol(x)) {
    refuse("aliased", sprintf(
      "The other terms already determine %s. Pool levels or remove a term.",
      name_values(colnames(x)[decomposition$pivot[-seq_len(decomposition$rank)]])
    ))
  }
}

#' Fits, then takes single Newton steps. At a maximum they vanish, and leave the weights, and so the
#' standard errors, those of the final estimate. Under separation they stay as long as ever.
fit_logistic <- function(x, event, response) {
  fit_from <- function(start, ...) {
    # glm's warnings of fitted 0s and 1s and of its iteration limit are what is tested for below.
    suppressWarnings(
      stats::glm(event ~ 0 + x, stats::binomial(), start = start, control = list(...))
    )
  }
  fit <- fit_from(NULL, epsilon = 1e-10, maxit = 100)
  for (i in 1:3) {
    previous <- fit
    if (!anyNA(stats::coef(fit))) fit <- fit_from(stats::coef(fit), epsilon = 1e-14, maxit = 1)
  }
  if (anyNA(stats::coef(fit)) || max(abs(stats::predict(fit) - stats::predict(previous))) > 1e-4) {
    refuse("separation", sprintf(
      "The model predicts %s perfectly for some subjects, so an estimate is infinite. %s",
      response, "Pool levels or remove a term."
    ))
  }
  fit
}

coefficient_frame <- function(fit, confidence) {
  table <- stats::coef(summary(fit))
  limits <- stats::confint.default(fit, level = confidence)
  new_frame(list(
    estimate = table[, "Estimate"], se = table[, "Std. Error"],
    lower = limits[, 1], upper = limits[, 2], p_value = table[, "Pr(>|z|)"]
  ))
}

#' The `table` and the `se` of each log odds ratio, if the treatment is a main effect in no
#' interaction. Otherwise NULL.
odds_ratio_table <- function(fit, labels, design, treatment, options) {
  arm <- treatment[["variable"]]
  if (length(treatment[["levels"]]) < 2 || !is_lone_main_effect(arm, design$model)) {
    return(NULL)
  }
  arms <- design$levels[[arm]]
  log_odds <- emmeans::emmobj(
    stats::coef(fit), stats::vcov(fit),
    levels = list(arm = seq_along(arms)), df = Inf,
    linfct = outer(paste0(arm, "=", arms), labels, `==`) * 1
  )
  pairs <- arm_pairs(treatment, options[["contrasts"]])
  means <- list(grid = log_odds, at = seq_along(arms))
  differences <- cell_differences(means, match(pairs$first, arms), match(pairs$second, arms))
  logs <- summarise_results(list(fit = fit, scale = 1), differences, options[["confidence"]])
  frame <- new_frame(c(pairs["contrast"], exponentiated(logs)))
  table <- result_table("odds_ratios", "contrast", frame, "emmeans::contrast on stats::glm")
  list(table = table, se = logs$se)
}

#' The table in a list, if some main effect other than the treatment is in no interaction.
covariate_ratios <- function(coefficients, design, treatment) {
  columns <- setdiff(names(design$names), treatment[["variable"]])
  columns <- Filter(function(column) is_lone_main_effect(column, design$model), columns)
  labels <- unlist(lapply(columns, coefficient_labels, design = design))
  logs <- take_rows(coefficients, coefficients$term %in% labels)
  if (nrow(logs)) {
    frame <- new_frame(c(list(covariate = logs$term), exponentiated(logs)))
    list(result_table("covariate_ratios", "covariate", frame, "stats::glm"))
  }
}
