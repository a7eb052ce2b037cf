# Method `gee`, by geepack and emmeans: docs/methods/binary-models.md.

output_gee <- function(data, options) {
  planned <- options[["model"]]
  options$confidence <- confidence_of(data, options)
  visit <- options[["visit"]][["variable"]]
  if (identical(visit, data$treatment[["variable"]])) {
    refuse("visit-order", "The visit cannot be the treatment. Name the period as the `visit`.")
  }
  visits <- new_frame(stats::setNames(list(ordered_visits(data$rows, options[["visit"]])), visit))
  rows <- complete_rows(data$rows, c(planned[["response"]], model_predictors(planned), visit))
  refuse_repeated_subjects(rows, data$subject, visit)
  # geepack takes a run of rows for a cluster.
  wave <- match(as_text(rows[[visit]]), visits[[1]])
  id <- group_index(rows, data$subject)
  sorted <- order(id, wave)
  rows <- take_rows(rows, sorted)
  treatment <- modelled_treatment(data$treatment, planned)
  ordered <- c(control_first(treatment), visits)
  levels <- predictor_levels(rows, planned, options[["factors"]], ordered)
  design <- formula_design(rows, planned, levels)
  y <- as.numeric(as_text(rows[[planned[["response"]]]]) == options[["event"]])
  design$frame <- with_columns(design$frame, list(y = y, id = id[sorted], wave = wave[sorted]))
  model <- with_model_options(fit_gee(design, options))
  summary <- new_frame(list(n_used = length(y), subjects_used = max(id), events = sum(y)))
  c(
    probability_tables(model, treatment, visits, options),
    list(coefficient_table(model, options[["confidence"]])),
    working_correlation_table(model, visits[[1]]),
    list(result_table("fit", character(), summary))
  )
}

probability_tables <- function(model, treatment, visits, options) {
  observed <- visits[[1]][unique(model$design$frame$wave)]
  frames <- lapply(link_estimates(model, treatment, options, visits = visits), function(frame) {
    # A model without the visit would give a result at a visit that nobody attended.
    statistics <- lapply(Filter(is.numeric, frame), replace, !frame$visit %in% observed, NA)
    with_columns(frame, statistics)
  })
  logits <- frames$lsmeans
  keys <- intersect(c("visit", "arm"), names(logits))
  probabilities <- new_frame(c(
    logits[keys], lapply(logits[c("estimate", "lower", "upper")], stats::plogis),
    list(se = logits$se * stats::dlogis(logits$estimate))
  ))
  c(
    list(result_table("probabilities", keys, probabilities, emmeans_source(model))),
    if (is.null(frames[["differences"]])) {
      margin_tests(NULL, options)
    } else {
      source <- emmeans_source(model, "contrast")
      ratio_tables("odds_ratios", c("visit", "contrast"), frames$differences, source, options)
    }
  )
}

working_correlation_table <- function(model, visits) {
  if (is.null(model[["correlation"]])) {
    return(list())
  }
  observed <- sorted_values(model$design$frame$wave)
  pairs <- utils::combn(observed, 2)
  pairs <- t(pairs[2:1, order(pairs[2, ]), drop = FALSE])
  frame <- new_frame(list(
    row = visits[pairs[, 1]], column = visits[pairs[, 2]], correlation = model$correlation[pairs]
  ))
  list(result_table("correlation", c("row", "column"), frame, model$source[length(model$source)]))
}
