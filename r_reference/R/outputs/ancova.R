# Analysis of covariance by lm and emmeans: docs/methods/models.md.

output_ancova <- function(data, options) {
  options$confidence <- confidence_of(data, options)
  with_model_options(c(
    ancova_tables(data, options),
    if (!is.null(options[["dose"]])) list(dose_response_table(data, options)),
    described_columns(data$rows, data$treatment, options)
  ))
}

fit_ancova <- function(data, model, factors) {
  refuse_text_response(data$rows, model)
  rows <- complete_rows(data$rows, c(model[["response"]], model_predictors(model)))
  is_crossover <- any(model_predictors(model) %in% data$subject)
  if (!is_crossover) refuse_repeated_subjects(rows, data$subject)
  levels <- predictor_levels(rows, model, c(factors, data$subject), arm_order(data$treatment))
  if (is_crossover) {
    return(fit_crossover(rows, model, levels, data))
  }
  fit_least_squares(model_design(rows, model, levels), rows[[model[["response"]]]])
}

ancova_tables <- function(data, options) {
  model <- fit_ancova(data, options[["model"]], options[["factors"]])
  treatment <- modelled_treatment(data$treatment, options[["model"]])
  means <- cell_means(model, reference_grid(model), arm_cells(treatment), options)
  summary <- list(n_used = as.numeric(stats::nobs(model$fit)), residual_sd = model$sd)
  if (isTRUE(options[["back_transform"]])) summary$geocv <- 100 * sqrt(expm1(model$sd^2))
  c(
    arm_tables(model, arm_estimates(model, means, model$sd^2, treatment, options), options),
    if (isTRUE(options[["tests"]])) list(type3_table(model)),
    list(result_table("fit", character(), new_frame(summary), model$source))
  )
}

#' The model again, with the dose in place of the treatment. The slope is the change in the LS mean
#' for one unit of dose, which without interactions is the dose's coefficient.
dose_response_table <- function(data, options) {
  dose <- options[["dose"]]
  model <- options[["model"]]
  terms <- lapply(model_terms(model), function(term) {
    unique(replace(term, term %in% data$treatment[["variable"]], dose))
  })
  model$terms <- unique(c(terms, if (!dose %in% unlist(terms)) list(dose)))
  data$rows[[dose]] <- parse_number(data$rows[[dose]])
  data["treatment"] <- list(NULL)
  model <- suppressWarnings(fit_ancova(data, model, setdiff(options[["factors"]], dose)))
  name <- design_name(model$design, dose)
  trend <- reference_grid(
    model,
    specs = "1", var = name, delta.var = 1, weights = emmeans_weights(options),
    build = emmeans::emtrends
  )
  model$scale <- 1 / model$design$scales[[name]]
  slope <- summarise_results(model, list(grid = trend, at = 1), options[["confidence"]])
  frame <- new_frame(c(list(term = "dose response"), slope))
  result_table("dose_response", "term", frame, emmeans_source(model, "emtrends"))
}

#' The table of the option `describe`, in a list; an empty list without it.
described_columns <- function(rows, treatment, options, by = character()) {
  variables <- as.character(options[["describe"]])
  if (length(variables)) {
    list(summary_table(rows, variables, by, treatment, list(quantiles = options[["quantiles"]])))
  }
}
