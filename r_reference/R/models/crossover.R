# The subject as a term of an ANCOVA: "Crossover trials" in docs/methods/models.md.

#' The fitted model of least_squares.R, without the factors that nest the subjects. If there are
#' any, it also has each level of the subject's `subject_weights`, and the `untested` terms.
fit_crossover <- function(rows, model, levels, data) {
  subject <- data$subject
  refuse_duplicates(rows, names(levels), "Narrow `where` to one row for each subject and period.")
  nests <- function(column) {
    is_constant <- !anyDuplicated(distinct_rows(take_columns(rows, c(subject, column)))[[subject]])
    length(levels[[column]]) > 1 && is_lone_main_effect(column, model) && is_constant
  }
  nesting <- Filter(nests, setdiff(names(levels), c(subject, data$treatment[["variable"]])))
  model$terms <- Filter(function(term) !any(term %in% nesting), model_terms(model))
  fitted <- fit_least_squares(model_design(rows, model, levels), rows[[model[["response"]]]])
  if (!length(nesting)) {
    return(fitted)
  }
  nest <- group_index(rows, nesting)[match(levels[[subject]], as_text(rows[[subject]]))]
  weights <- stats::setNames(list(1 / tabulate(nest)[nest]), design_name(fitted$design, subject))
  c(fitted, list(subject_weights = weights, untested = list(subject)))
}

#' emmeans' `weights` for the rows of `grid` that are averaged in an LS mean of the factors `specs`.
lsmean_weights <- function(model, grid, specs, options) {
  by_subject <- model[["subject_weights"]]
  if (is.null(by_subject) || emmeans_weights(options) != "equal") {
    return(emmeans_weights(options))
  }
  cell <- group_index(grid@grid, specs)
  by_subject[[1]][as.integer(grid@grid[[names(by_subject)]][cell == 1])]
}
