# What `cox`, `count_regression` and `gee` share: models whose contrasts are logs of ratios.

#' The arms with control first, as `predictor_levels` takes their order.
control_first <- function(treatment) lapply(arm_order(treatment), union, x = treatment[["control"]])

#' The design of the plan's own terms as R's formulas code them, with its matrix `x`, whose columns
#' have names such as `SEX=M:AGE`. Covariates are scaled to about 1, because emmeans and coxph()
#' take a term that is tiny beside another for 0. The `units` of the columns undo that.
formula_design <- function(rows, model, levels) {
  design <- model_design(rows, model, levels, standardise = FALSE)
  generated <- function(term) unname(design$names[intersect(term, names(design$names))])
  terms <- lapply(model_terms(model), generated)
  design$terms <- unique(Filter(length, terms))
  design$formula <- formula_of(design$terms)
  sizes <- function(x) apply(abs(x), 2, max)
  unscaled <- sizes(design_matrix(design))
  covariates <- Filter(function(x) is.numeric(x) && any(x != 0), design$frame)
  design$frame <- with_columns(design$frame, lapply(covariates, function(x) x / max(abs(x))))
  x <- design_matrix(design)
  colnames(x) <- c("Intercept", vapply(colnames(x)[-1], coefficient_name, "", design))
  c(design, list(x = x, units = unname(unscaled / sizes(x))))
}

#' The triangular matrix that takes the columns of `x`, an intercept first, to orthogonal ones of
#' the intercept's size. It is NULL unless they are so nearly alike that a covariance would lose
#' digits, as when a covariate is far from zero.
orthogonal_basis <- function(x) {
  root <- qr.R(qr(x, tol = 0))
  if (rcond(sweep(root, 2, sqrt(colSums(x^2)), `/`), triangular = TRUE) < 1e-3) {
    backsolve(root / root[1, 1], diag(ncol(x)))
  }
}

#' A `formula_design` of full rank, with `x` and `formula` restated in its orthogonal `basis` if it
#' needs one. The plan's terms are then kept as `planned_formula`.
conditioned_design <- function(design) {
  basis <- orthogonal_basis(design$x)
  if (is.null(basis)) {
    return(design)
  }
  design$x[] <- design$x %*% basis
  columns <- stats::setNames(as.data.frame(design$x), sprintf("b%d", seq_len(ncol(basis))))[-1]
  design$frame <- with_columns(design$frame, as.list(columns))
  design$planned_formula <- design$formula
  design$formula <- formula_of(as.list(names(columns)))
  c(design, list(basis = basis))
}

#' emmeans' reference grid of the plan's terms, for a model that was fitted in another basis.
basis_grid <- function(model, offset = NULL, ...) {
  design <- model$design
  grid <- emmeans::qdrg(
    design$planned_formula, design$frame, unname(stats::coef(model$fit)), unname(model$covariance),
    ..., cov.reduce = mean, cov.keep = character(), nesting = NULL
  )
  grid@linfct <- grid@linfct %*% design$basis
  # qdrg() would take an `offset` for a column of the data.
  grid@grid[[".offset."]] <- offset
  grid
}

#' R's name for a column, such as x2:x1_0000002, in the plan's words and the plan's order.
coefficient_name <- function(generated, design) {
  parts <- captured(strsplit(generated, ":", fixed = TRUE)[[1]], "^(x[0-9]+)_?([0-9]*)$")
  columns <- names(design$names)[match(parts[, 1], design$names)]
  labels <- mapply(function(column, level) {
    if (is.na(level)) column else paste0(column, "=", design$levels[[column]][level])
  }, columns, as.integer(parts[, 2]))
  term <- Find(function(term) setequal(term, parts[, 1]), design$terms)
  paste(labels[match(term, parts[, 1])], collapse = ":")
}

#' emmeans' Wald inference for each row of `weights`; missing for a row that has gaps.
wald_estimates <- function(coefficients, covariance, confidence,
                           weights = diag(length(coefficients))) {
  known <- which(stats::complete.cases(weights))
  grid <- if (length(known)) {
    emmeans::emmobj(
      unname(coefficients), unname(covariance),
      levels = list(row = known), linfct = weights[known, , drop = FALSE], df = Inf
    )
  }
  results <- list(grid = grid, at = match(seq_len(nrow(weights)), known))
  found <- summarise_results(list(scale = 1), results, confidence)
  take_columns(found, setdiff(names(found), "df"))
}

#' A table of the exponentials of a frame of `logs`, and the tests of its margin.
ratio_tables <- function(name, keys, logs, source, options = list()) {
  table <- result_table(name, keys, new_frame(c(logs[keys], exponentiated(logs))), source)
  c(list(table), margin_tests(table, options, ratio = TRUE, se = logs[["se"]]))
}

#' The frames of `arm_estimates` on the link's scale, with normal limits, at each of `visits`.
#' `...` goes to emmeans' reference grid.
link_estimates <- function(model, treatment, options, ..., visits = NULL) {
  cells <- arm_cells(treatment)
  if (!is.null(visits)) cells <- cross_frames(visits, cells)
  model <- c(model, list(centre = 0, scale = 1))
  with_model_options({
    build <- if (is.null(model$design[["basis"]])) reference_grid else basis_grid
    grid <- stats::update(build(model, ...), df = Inf)
    means <- cell_means(model, grid, cells, options)
    arm_estimates(model, means, NA, treatment, options, visits[[1]])
  })
}

#' A table with a row for each arm that has rows, or one row without a treatment.
#' `describe` gives the statistics of the rows at some positions.
arm_count_table <- function(rows, treatment, describe) {
  positions <- split(seq_len(nrow(rows)), arm_factor(rows, treatment), drop = TRUE)
  table <- sample_table("counts", list(arms = positions), treatment, describe, own_r)
  empty <- table$frame[["events"]] == 0
  if (any(empty)) {
    refuse("no-events", sprintf(
      "There is no event in %s, so a ratio would be 0 or infinite. Report the counts instead.",
      if (all(empty)) "any row" else name_values(names(positions)[empty])
    ))
  }
  table
}

refuse_monotone <- function(ratio) {
  refuse("monotone-likelihood", sprintf(
    "The likelihood has no maximum, so a %s is 0 or infinite. %s", ratio,
    "A level of a factor may have no events. Pool levels or remove a term."
  ))
}

#' The table `coefficients` of a model that has a `fit`, its `covariance` and a `formula_design`.
#' A fit with one coefficient fewer than the design has columns lacks the intercept.
coefficient_table <- function(model, confidence) {
  basis <- model$design[["basis"]]
  if (is.null(basis)) basis <- diag(nrow(model$covariance))
  frame <- wald_estimates(
    drop(basis %*% stats::coef(model$fit)), basis %*% model$covariance %*% t(basis), confidence
  )
  fitted <- function(x) utils::tail(x, nrow(frame))
  scaled <- c("estimate", "se", "lower", "upper")
  frame <- with_columns(frame, lapply(frame[scaled], `/`, fitted(model$design$units)))
  frame <- new_frame(c(list(term = fitted(colnames(model$design$x))), frame))
  result_table("coefficients", "term", frame, emmeans_source(model, "emmobj"))
}
