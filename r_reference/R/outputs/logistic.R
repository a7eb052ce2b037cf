# Logistic regression by glm: docs/methods/categorical.md.

output_logistic <- function(data, options) {
  model <- options[["model"]]
  rows <- complete_rows(data$rows, c(model[["response"]], model_predictors(model)))
  refuse_repeated_subjects(rows, data$subject)
  ordered <- lapply(arm_order(data$treatment), union, x = data$treatment[["control"]])
  levels <- predictor_levels(rows, model, options[["factors"]], ordered)
  design <- model_design(rows, model, levels, standardise = FALSE)
  event <- as.numeric(as_text(rows[[model[["response"]]]]) == options[["event"]])
  refuse_constant_event(event, model[["response"]], options[["event"]])
  x <- reference_coded(design)
  refuse_aliased(x)
  fit <- with_model_options(fit_logistic(x, event, model[["response"]]))
  confidence <- confidence_of(data, options)
  coefficients <- coefficient_frame(fit, confidence)
  source <- "stats::glm"
  summary <- list(
    neg2_log_likelihood = stats::deviance(fit), n_used = as.numeric(nrow(rows)), events = sum(event)
  )
  c(
    list(result_table("coefficients", "term", cbind(term = colnames(x), coefficients), source)),
    odds_ratio_table(fit, colnames(x), design, data$treatment, options[["contrasts"]], confidence),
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
    stats::setNames(indicators, paste0(column, "=", design$levels[[column]][-1]))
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

#' The odds ratio for each row of `weights` on the coefficients; missing for a row that has gaps.
odds_ratios <- function(fit, weights, confidence) {
  known <- which(stats::complete.cases(weights))
  grid <- if (length(known)) {
    emmeans::emmobj(
      stats::coef(fit), stats::vcov(fit),
      levels = list(row = known), linfct = weights[known, , drop = FALSE], df = Inf
    )
  }
  results <- list(grid = grid, at = match(seq_len(nrow(weights)), known))
  logs <- summarise_results(list(fit = fit, scale = 1), results, confidence)
  new_frame(c(lapply(logs[c("estimate", "lower", "upper")], exp), logs["p_value"]))
}

#' The table in a list, if the treatment is a main effect and in no interaction.
odds_ratio_table <- function(fit, labels, design, treatment, contrasts, confidence) {
  arm <- treatment[["variable"]]
  holding <- Filter(function(term) any(term %in% arm), model_terms(design$model))
  if (!identical(holding, list(arm)) || length(treatment[["levels"]]) < 2) {
    return(list())
  }
  indicators <- function(arms) {
    outer(paste0(arm, "=", arms), labels, `==`) * ifelse(arms %in% design$levels[[arm]], 1, NA)
  }
  pairs <- arm_pairs(treatment, contrasts)
  ratios <- odds_ratios(fit, indicators(pairs$first) - indicators(pairs$second), confidence)
  frame <- new_frame(c(list(contrast = pairs$contrast), ratios))
  list(result_table("odds_ratios", "contrast", frame, "emmeans::emmobj on stats::glm"))
}
