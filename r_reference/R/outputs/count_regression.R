# Method `count_regression`, by glm, MASS and emmeans: docs/methods/counts.md.

output_count_regression <- function(data, options) {
  planned <- options[["model"]]
  options$confidence <- confidence_of(data, options)
  columns <- c(planned[["response"]], model_predictors(planned), options[["exposure"]])
  rows <- complete_rows(data$rows, columns)
  refuse_repeated_subjects(rows, data$subject)
  observed <- counts_and_exposure(rows, data$subject, options)
  treatment <- modelled_treatment(data$treatment, planned)
  counts <- arm_count_table(rows, treatment, function(i) {
    c(n = length(i), events = sum(observed$y[i]), exposure = sum(observed$exposure[i]))
  })
  levels <- predictor_levels(rows, planned, options[["factors"]], control_first(treatment))
  design <- formula_design(rows, planned, levels)
  refuse_aliased(design$x)
  design <- conditioned_design(design)
  design$frame$y <- observed$y
  design$frame$log_time <- log(observed$exposure)
  model <- with_model_options(fit_poisson(design))
  if (options[["family"]] != "poisson") {
    model <- with_model_options(fit_negative_binomial(model, options))
  }
  c(
    list(counts), adjusted_rate_tables(model, treatment, options),
    if (isTRUE(options[["crude"]])) crude_rate_tables(counts, treatment, options),
    count_fit_tables(model, options)
  )
}

counts_and_exposure <- function(rows, subject, options) {
  response <- options[["model"]][["response"]]
  refuse_text_response(rows, options[["model"]])
  y <- as.numeric(rows[[response]])
  refuse_rows(
    rows, y < 0 | y != round(y), c(subject, response), "bad-count",
    "A count is negative or is not a whole number: %s. Correct it or leave it out."
  )
  column <- options[["exposure"]]
  exposure <- if (is.null(column)) rep(1, length(y)) else as.numeric(rows[[column]])
  refuse_rows(
    rows, exposure <= 0, c(subject, column), "bad-exposure",
    "An exposure is 0 or negative: %s. Give the time at risk, not its log, or leave the row out."
  )
  list(y = y, exposure = exposure)
}

adjusted_rate_tables <- function(model, treatment, options) {
  logs <- link_estimates(
    model, treatment, options,
    offset = log(options[["per"]]), vcov. = model$covariance
  )
  keys <- intersect("arm", names(logs$lsmeans))
  rates <- new_frame(c(
    logs$lsmeans[keys], lapply(logs$lsmeans[c("estimate", "lower", "upper")], exp),
    list(log_estimate = logs$lsmeans$estimate, log_se = logs$lsmeans$se)
  ))
  c(
    list(result_table("rates", keys, rates, emmeans_source(model))),
    if (is.null(logs[["differences"]])) {
      margin_tests(NULL, options)
    } else {
      source <- emmeans_source(model, "contrast")
      ratio_tables("rate_ratios", "contrast", logs$differences, source, options)
    }
  )
}

crude_rate_tables <- function(counts, treatment, options) {
  seen <- counts$frame
  rates <- crude_rates(seen$events, seen$exposure, options[["per"]], options[["confidence"]])
  frame <- new_frame(c(list(measure = "crude-rate"), seen[counts$keys], rates))
  of_arms <- function(x) cbind(c(x, 0)[match(treatment[["levels"]], seen$arm, length(x) + 1)])
  c(
    list(result_table("crude_rates", c("measure", counts$keys), frame, rate_source())),
    if (length(treatment[["levels"]]) > 1) {
      one_line <- new_frame(list(), 1L)
      list(rate_comparison_table(
        one_line, of_arms(seen$events), of_arms(seen$exposure), treatment, options
      ))
    }
  )
}

count_fit_tables <- function(model, options) {
  summary <- c(
    list(neg2_log_likelihood = -2 * c(stats::logLik(model$fit)), n_used = nrow(model$design$x)),
    model[["dispersion"]]
  )
  source <- c(model$source, if (!is.null(model[["dispersion"]])) own_r)
  list(
    coefficient_table(model, options[["confidence"]]),
    result_table("fit", character(), new_frame(summary), source)
  )
}
