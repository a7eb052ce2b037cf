# Least squares by `lm`, which is the ANCOVA and the first step of every repeated-measures fit.
#
# A fitted model, as lsmeans.R and type3.R take it, is a list of the package's `fit`, the `design`,
# the `source` that names the package, and `centre` and `scale`. The package is given
# (response - centre) / scale, so that its accuracy does not depend on the response's units.

#' The fitted model, with the residual `sd`. Refuses data that leave no variance to estimate.
fit_least_squares <- function(design, response) {
  response <- as.numeric(response)
  centre <- mean(response)
  fit <- stats::lm(design$formula, data = with_column(design$frame, "y", response - centre))
  if (fit$df.residual < 1) {
    refuse("no-residual-df", sprintf(
      "%d rows cannot estimate %d coefficients and a variance. Use a smaller model or more rows.",
      length(response), fit$rank
    ))
  }
  if (stats::deviance(fit) <= 1e-20 * sum(response^2)) {
    refuse("no-variation", sprintf(
      "The fixed effects reproduce %s exactly, so there is no variance to estimate. %s",
      design$model[["response"]], "Check that it varies and is not a sum of the covariates."
    ))
  }
  list(
    fit = fit, design = design, source = "stats::lm",
    centre = centre, scale = 1, sd = stats::sigma(fit)
  )
}

#' Whether the data leave a coefficient of the model undetermined, as an empty cell does.
is_aliased <- function(design) {
  x <- design_matrix(design)
  qr(x)$rank < ncol(x)
}
