# The one call of mmrm.

# For each `df` of a plan, the `method` and `vcov` of `mmrm::mmrm_control`.
mmrm_inference <- list(
  satterthwaite = c("Satterthwaite", "Asymptotic"),
  empirical = c("Satterthwaite", "Empirical"),
  residual = c("Residual", "Asymptotic"),
  "between-within" = c("Between-Within", "Asymptotic"),
  "kenward-roger" = c("Kenward-Roger", "Kenward-Roger"),
  "kenward-roger-linear" = c("Kenward-Roger", "Kenward-Roger-Linear")
)

#' mmrm's fit, or a divergence. `request` holds the `formula`, `reml`, `df`, and a `frame` with the
#' columns `subject`, `time` and `group`. Further arguments go to `mmrm::mmrm_control`.
converged_mmrm <- function(request, structure, optimizer, ...) {
  inference <- mmrm_inference[[request$df]]
  control <- mmrm::mmrm_control(
    method = inference[1], vcov = inference[2], drop_visit_levels = FALSE,
    optimizer_fun = optimizer, ...
  )
  group <- if (nlevels(request$frame$group) > 1) "group" else character()
  fit <- tryCatch(
    suppressMessages(suppressWarnings(mmrm::mmrm(
      request$formula, request$frame,
      covariance = mmrm::cov_struct(structure, "time", "subject", group),
      reml = request$reml, control = control
    ))),
    error = diverge_if_reported
  )
  correlations <- lapply(fitted_covariances(fit), stats::cov2cor)
  if (min(vapply(correlations, smallest_eigenvalue, 0)) <= 1e-5) {
    diverge("the fitted correlation matrix is singular")
  }
  fit
}

#' mmrm reports the verdict of the optimizer, and of its own check of the Hessian, in these words.
#' Any other error is not a matter of convergence, and fails the output.
diverge_if_reported <- function(error) {
  text <- conditionMessage(error)
  report <- regmatches(text, regexec("Model convergence problem: ([^\n]*[^.;\n])", text))[[1]]
  if (length(report)) diverge(report[2]) else stop(error)
}

#' A list of the fit's covariance matrices, one for each group.
fitted_covariances <- function(fit) {
  covariances <- mmrm::VarCorr(fit)
  if (is.list(covariances)) unname(covariances) else list(covariances)
}
