# emmeans on a fitted model of least_squares.R: its reference grid, and the summary of its results.

#' emmeans' reference grid, with every covariate at its mean. `build` may be `emmeans::emtrends`.
reference_grid <- function(model, ..., build = emmeans::ref_grid) {
  fit <- model$fit
  if (inherits(fit, "mmrm")) fit <- with_fixed_effects_grid(fit)
  grid <- build(
    fit, ...,
    data = model$design$frame, cov.reduce = mean, cov.keep = character(), nesting = NULL
  )
  if (inherits(fit, "mmrm") && is_kenward_roger(fit)) with_two_df(grid, fit) else grid
}

#' mmrm adds the covariance's visit and group to the grid, which before 0.3.19 changes the coding of
#' the fixed effects. emmeans' extension interface lets us name the fixed effects alone. The
#' coefficients, their covariance and the df still come from mmrm's own `emm_basis` method.
with_fixed_effects_grid <- function(fit) {
  recover <- function(object, data, ...) {
    terms <- stats::delete.response(stats::terms(object))
    emmeans::recover_data(stats::getCall(object), terms, na.action = NULL, data = data)
  }
  registerS3method("recover_data", "parity_fixed_effects", recover, asNamespace("emmeans"))
  structure(fit, class = c("parity_fixed_effects", class(fit)))
}

emmeans_weights <- function(options) {
  if (identical(options[["weights"]], "observed-margins")) "proportional" else "equal"
}

#' The LS means of the rows of `cells`, whose columns are factors such as the arm and the visit.
#' Gives emmeans' `grid`, and each cell's position in it, `at`: missing if the model lacks a level.
cell_means <- function(model, grid, cells, options) {
  design <- model$design
  specs <- design_name(design, names(cells))
  means <- emmeans::emmeans(
    grid, if (length(specs)) specs else "1",
    weights = lsmean_weights(model, grid, specs, options)
  )
  wanted <- rep("", nrow(cells))
  offered <- rep("", nrow(means@grid))
  for (column in intersect(names(cells), names(design$levels))) {
    # A factor with one level is not in the formula, so all means are of that level.
    name <- design_name(design, column)
    wanted <- paste(wanted, match(as_text(cells[[column]]), design$levels[[column]]))
    offered <- paste(offered, if (length(name)) as.integer(means@grid[[name]]) else 1)
  }
  list(grid = means, at = match(wanted, offered))
}

#' The differences between the cells `first` and `second` of `cell_means`, in the same form.
cell_differences <- function(means, first, second) {
  plus <- means$at[first]
  minus <- means$at[second]
  present <- which(!is.na(plus + minus))
  rows <- seq_len(nrow(means$grid@grid))
  weights <- lapply(present, function(i) (rows == plus[i]) - (rows == minus[i]))
  names(weights) <- present
  list(
    grid = if (length(present)) emmeans::contrast(means$grid, weights, by = NULL),
    at = match(seq_along(first), present)
  )
}

#' emmeans' `estimate`, `se`, `df`, `lower`, `upper` and `p_value` for each position of `results`,
#' on the response's own scale. `centre` is the model's for means, and 0 for differences.
#' With `adjust`, emmeans adjusts the results that have the same `family` together.
summarise_results <- function(model, results, confidence, centre = 0, adjust = "none", family = 1) {
  at <- results$at
  values <- matrix(NA_real_, length(at), 6)
  if (!all(is.na(at))) values[, 1] <- stats::predict(results$grid)[at]
  weights <- function(i) results$grid@linfct[at[i], !is.na(results$grid@bhat), drop = FALSE]
  tested <- Filter(function(i) has_inference(model, weights(i)), which(!is.na(values[, 1])))
  family <- rep_len(if (adjust == "none") 1 else family, length(at))
  for (members in split(tested, family[tested])) {
    rows <- unique(at[members])
    grid <- well_conditioned(results$grid[rows], model[["fit"]])
    infer <- function(...) {
      table <- grid_inference(grid, confidence, -centre / model$scale, adjust, ...)
      table[match(at[members], rows), , drop = FALSE]
    }
    values[members, -1] <- if (is.null(model[["df_rule"]])) {
      infer()
    } else {
      at_own_df(infer, vapply(members, function(i) model$df_rule(weights(i), model$role), 0))
    }
  }
  restored <- function(x) x * model$scale + centre
  new_frame(list(
    estimate = restored(values[, 1]), se = values[, 2] * model$scale, df = values[, 3],
    lower = restored(values[, 4]), upper = restored(values[, 5]), p_value = values[, 6]
  ), length(at))
}

#' A grid of estimable functions of an `lm` whose columns are nearly alike, restated in the
#' orthonormal basis of its QR decomposition, where emmeans' L V L' loses no digits.
well_conditioned <- function(grid, fit) {
  if (!identical(class(fit), "lm")) {
    return(grid)
  }
  kept <- seq_len(fit$rank)
  root <- qr.R(fit$qr)[kept, kept, drop = FALSE]
  if (rcond(root, triangular = TRUE) < 1e-3) {
    weights <- grid@linfct[, !is.na(grid@bhat), drop = FALSE]
    grid@linfct <- t(backsolve(root, t(weights), transpose = TRUE))
    grid@bhat <- as.numeric(stats::effects(fit)[kept])
    grid@V <- diag(stats::sigma(fit)^2, fit$rank)
    grid@nbasis <- estimability::all.estble
  }
  grid
}

#' A matrix of emmeans' SE, df, limits and p-value, with a row for each of the grid's.
grid_inference <- function(grid, confidence, null, adjust, ...) {
  grid <- stats::update(grid, by = NULL, ...)
  table <- summary(grid, infer = TRUE, level = confidence, null = null, adjust = adjust)
  limits <- intersect(c("lower.CL", "asymp.LCL", "upper.CL", "asymp.UCL"), names(table))
  do.call(cbind, as.list(table)[c("SE", "df", limits, "p.value")])
}

#' `infer(df = )` for rows that each have their own `df`. Without any, only the SE is left.
at_own_df <- function(infer, df) {
  values <- matrix(NA_real_, length(df), 5)
  for (one in unique(df)) values[df == one, ] <- infer(df = max(one, 1))[df == one, ]
  values[, 2] <- df
  values[df <= 0, 3:5] <- NA
  values
}

has_inference <- function(model, weights) {
  any(weights != 0) && (!inherits(model$fit, "mmrm") || keeps_variance(model$fit, weights))
}

#' The `estimate`, limits and `p_value` of a frame on the log scale, transformed back.
exponentiated <- function(logs) {
  c(lapply(logs[c("estimate", "lower", "upper")], exp), logs["p_value"])
}

emmeans_source <- function(model, call = "emmeans") {
  c(sprintf("emmeans::%s on %s", call, model$source[1]), model$source[-1])
}
