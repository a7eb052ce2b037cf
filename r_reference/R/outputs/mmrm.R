# The mixed model for repeated measures, by mmrm and emmeans: docs/methods/models.md.

output_mmrm <- function(data, options) {
  options$confidence <- confidence_of(data, options)
  with_model_options(mmrm_tables(data, options))
}

mmrm_tables <- function(data, options) {
  model <- options[["model"]]
  variable <- options[["visit"]][["variable"]]
  visits <- ordered_visits(data$rows, options[["visit"]])
  rows <- repeated_rows(data, model, variable, visits)
  layout <- repeated_layout(rows, data, variable, visits, isTRUE(options[["covariance_by_arm"]]))
  observed <- visits[sort(unique(layout$position))]
  for (visit in setdiff(visits, observed)) {
    warning(sprintf("Nobody is observed at %s, so it is not estimable.", visit), call. = FALSE)
  }
  ordered <- c(arm_order(data$treatment), stats::setNames(list(visits), variable))
  design <- model_design(rows, model, predictor_levels(rows, model, options[["factors"]], ordered))
  ols <- fit_least_squares(design, rows[[model[["response"]]]])
  refuse_constant_visits(rows, design, layout, visits)
  crossed <- c(data$treatment[["variable"]], variable)
  is_crossing <- function(term) length(term) == 2 && setequal(term, crossed)
  options$crosses_visit <- any(vapply(model_terms(model), is_crossing, NA))
  fit <- fit_first_structure(ols, layout, options)
  names(fit$covariances) <- levels(layout$arm)
  c(
    arm_tables(fit, visit_estimates(fit, data$treatment, visits, observed, options), options),
    if (isTRUE(options[["tests"]])) list(type3_table(fit)),
    list(mmrm_fit_table(fit, layout), covariance_table(fit$covariances, observed)),
    if (isTRUE(options[["residuals"]])) {
      list(residual_table(fit, rows[[data$subject]], visits[layout$position]))
    },
    described_visits(data, variable, visits, options)
  )
}

#' The model's rows, in the order in which mmrm holds them: by subject, then visit.
repeated_rows <- function(data, model, variable, visits) {
  refuse_text_response(data$rows, model)
  columns <- c(model[["response"]], model_predictors(model), variable, data$subject)
  rows <- complete_rows(data$rows, columns)
  refuse_repeated_subjects(rows, data$subject, variable)
  position <- match(as_text(rows[[variable]]), visits)
  take_rows(rows, order(sort_codes(rows[[data$subject]]), position))
}

repeated_layout <- function(rows, data, variable, visits, by_arm) {
  layout <- new_frame(list(
    subject = factor(sort_codes(rows[[data$subject]])),
    position = match(as_text(rows[[variable]]), visits)
  ))
  if (by_arm && !is.null(data$treatment)) {
    arm <- data$treatment[["variable"]]
    refuse_changing_arms(rows, data$subject, arm)
    layout$arm <- factor(rows[[arm]], intersect(data$treatment[["levels"]], rows[[arm]]))
  }
  layout
}

refuse_changing_arms <- function(rows, subject, arm) {
  ids <- distinct_rows(take_columns(rows, c(subject, arm)))[[subject]]
  if (anyDuplicated(ids)) {
    refuse("several-arms", sprintf(
      "This analysis needs one %s a subject, unlike %s. Narrow `where` to one period.",
      arm, name_values(ids[duplicated(ids)])
    ))
  }
}

#' LS means and differences at each visit, and averaged over the observed ones.
visit_estimates <- function(model, treatment, visits, observed, options) {
  variable <- options[["visit"]][["variable"]]
  is_crossover <- identical(variable, treatment[["variable"]])
  treatment <- modelled_treatment(treatment, model$design$model)
  grid <- reference_grid(model)
  arms <- arm_cells(treatment)
  model$role <- "average"
  means <- cell_means(model, grid, arms, options)
  average <- arm_estimates(model, means, NA, treatment, options, "Average")
  if (is_crossover) {
    return(average)
  }
  model$role <- "visit"
  cells <- cross_frames(new_frame(stats::setNames(list(visits), variable)), arms)
  position <- match(cells[[variable]], observed)
  means <- cell_means(model, grid, cells, options)
  means$at[is.na(position)] <- NA
  matrices <- model$covariances
  by_arm <- !is.null(names(matrices)) && !is.null(treatment)
  matrix_of_arm <- if (by_arm) match(treatment[["levels"]], names(matrices)) else 1
  variances <- do.call(cbind, lapply(matrices, diag))[cbind(position, matrix_of_arm)]
  at_visits <- arm_estimates(model, means, variances, treatment, options, visits)
  Map(function(...) stack_frames(list(...)), at_visits, average)
}

mmrm_fit_table <- function(fit, layout) {
  subjects <- nlevels(layout$subject)
  result_table("fit", character(), new_frame(list(
    structure = fit$structure,
    neg2_log_likelihood = fit$neg2_log_likelihood,
    aic = fit$neg2_log_likelihood + 2 * fit$parameters,
    bic = fit$neg2_log_likelihood + log(subjects) * fit$parameters,
    n_used = as.numeric(nrow(layout)),
    subjects_used = as.numeric(subjects)
  )), "mmrm::mmrm")
}

#' The lower triangle of each matrix, row by row. Matrices that have names are the arms'.
covariance_table <- function(covariances, observed) {
  row <- rep(seq_along(observed), seq_along(observed))
  column <- sequence(seq_along(observed))
  keys <- list(row = observed[row], column = observed[column])
  if (!is.null(names(covariances))) {
    keys <- c(list(arm = rep(names(covariances), each = length(row))), keys)
  }
  values <- unlist(lapply(covariances, `[`, cbind(row, column)), use.names = FALSE)
  frame <- new_frame(c(lapply(keys, rep_len, length(values)), list(covariance = values)))
  result_table("covariance", names(keys), frame, "mmrm::mmrm")
}

residual_table <- function(model, subjects, visits) {
  result_table("residuals", c("subject", "visit"), new_frame(list(
    subject = subjects,
    visit = visits,
    fitted = as.numeric(stats::fitted(model$fit)) * model$scale + model$centre,
    pearson = as.numeric(stats::residuals(model$fit, type = "pearson")),
    normalized = as.numeric(stats::residuals(model$fit, type = "normalized"))
  )), "mmrm::mmrm")
}

#' `describe` by visit, in the visits' order.
described_visits <- function(data, variable, visits, options) {
  rows <- take_rows(data$rows, !is.na(data$rows[[variable]]))
  rows <- with_column(rows, "visit", as_text(rows[[variable]]))
  lapply(described_columns(rows, data$treatment, options, "visit"), function(table) {
    table$frame <- take_rows(table$frame, order(match(table$frame[["visit"]], visits)))
    table
  })
}
