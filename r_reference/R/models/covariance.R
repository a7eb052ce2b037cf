# The choice of a covariance structure: "Convergence" in docs/methods/models.md.
#
# `layout` has a row for each of the model's: `subject` as a factor, `position`, the visit's place
# in the plan's order, and `arm` as a factor if each arm has a matrix of its own.

#' The first structure that converges, as a fitted model of least_squares.R. It also holds, on the
#' response's own scale, `covariances` over the observed visits and `neg2_log_likelihood`, and
#' any `df_rule` of between_within.R.
#' `ols` is the least squares fit. With `search`, small samples are fitted from many starts.
fit_first_structure <- function(ols, layout, options, search = TRUE) {
  passed_over <- character()
  for (structure in as.character(options[["covariance"]])) {
    model <- tryCatch(
      fit_structure(structure, ols, layout, options, search),
      parity_divergence = conditionMessage
    )
    if (is.list(model)) {
      for (reason in passed_over) warning("Covariance ", reason, ".", call. = FALSE)
      return(model)
    }
    passed_over <- c(passed_over, sprintf("%s did not converge: %s", structure, model))
  }
  refuse("not-converged", sprintf(
    "Covariance %s. Add a simpler structure to `covariance`, or use fewer visits.",
    paste(passed_over, collapse = "; ")
  ))
}

diverge <- function(reason) stop(errorCondition(reason, class = "parity_divergence"))

fit_structure <- function(structure, ols, layout, options, search) {
  warn_of_old_mmrm(structure)
  reml <- !identical(options[["estimation"]], "ml")
  visits <- sort(unique(layout$position))
  # Lags count an empty visit between observed ones; the other structures are the same without it.
  has_lags <- structure %in% c("ar1", "ar1h", "toep", "toeph")
  times <- if (has_lags) seq(min(visits), max(visits)) else visits
  frame <- with_columns(ols$design$frame, list(
    y = stats::model.response(ols$fit$model) / ols$sd,
    residual = stats::residuals(ols$fit) / ols$sd,
    subject = layout$subject,
    time = factor(layout$position, times),
    group = if (is.null(layout[["arm"]])) factor(1) else layout$arm
  ))
  df_rule <- own_df_rule(ols, layout, structure, options)
  df <- if (is.null(df_rule)) options[["df"]] else "residual"
  request <- list(formula = ols$design$formula, frame = frame, reml = reml, df = df)
  fit <- switch(structure,
    vc = fit_variances(request),
    fit_correlated(request, structure, search)
  )
  covariances <- lapply(fitted_covariances(fit), function(matrix) {
    at <- match(visits, times)
    ols$sd^2 * if (structure == "vc") diag(matrix[1], length(at)) else matrix[at, at, drop = FALSE]
  })
  is_sas_form <- needs_sas_parameters(structure, request$df)
  list(
    fit = if (is_sas_form) with_sas_parameters(fit, structure) else fit,
    design = ols$design, source = c("mmrm::mmrm", if (is_sas_form || !is.null(df_rule)) own_r),
    df_rule = df_rule,
    centre = ols$centre, scale = ols$sd, structure = structure, covariances = covariances,
    neg2_log_likelihood = stats::deviance(fit) + log_units(ols, reml),
    parameters = (if (reml) 0 else ols$fit$rank) +
      if (structure == "vc") length(covariances) else mmrm::component(fit, "n_theta")
  )
}

#' SAS's parameters of the other structures are covariances, whose second derivatives vanish.
needs_sas_parameters <- function(structure, df) {
  df == "kenward-roger-sas" && !structure %in% c("us", "cs", "toep", "vc")
}

#' What the scaling of the response and, under REML, of the covariates took from -2 log L.
log_units <- function(ols, reml) {
  if (!reml) {
    return(2 * stats::nobs(ols$fit) * log(ols$sd))
  }
  scales <- ols$design$scales
  of_terms <- vapply(ols$design$terms, function(term) sum(log(scales[names(scales) %in% term])), 0)
  term_of_column <- ols$fit$assign[!is.na(stats::coef(ols$fit))]
  2 * (ols$fit$df.residual * log(ols$sd) + sum(of_terms[term_of_column]))
}

fit_correlated <- function(request, structure, search) {
  groups <- split(request$frame, request$frame$group)
  if (!all(vapply(groups, is_identified, NA, structure))) {
    diverge("nobody is observed at the visits that one of its parameters governs")
  }
  if (request$df == "kenward-roger-sas") {
    is_curved <- needs_sas_parameters(structure, request$df)
    request$df <- if (is_curved) "kenward-roger" else "kenward-roger-linear"
  }
  # The likelihood of a handful of subjects can have several maxima.
  fewest <- min(vapply(groups, function(group) length(unique(group$subject)), 0))
  scatter <- if (search && structure != "us" && fewest <= 12) {
    function(turn, size) scattered_start(turn, structure, nlevels(request$frame$time), size)
  }
  optimizer <- polishing_optimizer(scatter, length(groups))
  tryCatch(
    converged_mmrm(request, structure, optimizer),
    # In a small sample the path from no correlation can pass a proper optimum and hit the boundary.
    parity_divergence = function(divergence) {
      if (!is.null(scatter) || structure %in% c("us", "cs", "csh")) stop(divergence)
      start <- unlist(lapply(groups, moment_start, structure), use.names = FALSE)
      converged_mmrm(request, structure, optimizer, start = start)
    }
  )
}

#' How many of the first parameters of a structure are log SDs.
variance_count <- function(structure, visits) if (grepl("h$|^us$", structure)) visits else 1

#' Whether each parameter governs a variance or covariance that some subject has observed.
is_identified <- function(frame, structure) {
  visits <- nlevels(frame$time)
  together <- crossprod(table(frame$subject, frame$time)) > 0
  pairs <- which(together & upper.tri(together), arr.ind = TRUE)
  if (variance_count(structure, visits) > 1 && !all(diag(together))) {
    return(FALSE)
  }
  if (structure == "us") {
    return(nrow(pairs) == choose(visits, 2))
  }
  lags <- pairs[, 2] - pairs[, 1]
  # A Toeplitz parameter is a lag. An ante-dependence one is a step, which any pair across it holds.
  informed <- switch(sub("h$", "", structure),
    toep = lags,
    ad = sequence(lags, from = pairs[, 1]),
    seq_len(visits)
  )
  nrow(pairs) > 0 && all(seq_len(visits - 1) %in% informed)
}

#' `vc`, which mmrm has no name for: each row is a subject of its own, seen at one visit.
fit_variances <- function(request) {
  single <- request
  rows <- factor(seq_len(nrow(request$frame)))
  single$frame <- with_columns(request$frame, list(subject = rows, time = factor(1)))
  # With one variance, Kenward and Roger's method is least squares, and so is Satterthwaite's.
  is_adjusted <- startsWith(request$df, "kenward-roger") && nlevels(request$frame$group) > 1
  if (request$df != "residual") {
    single$df <- if (is_adjusted) "kenward-roger-linear" else "satterthwaite"
  }
  fit <- converged_mmrm(single, "us", polishing_optimizer())
  if (request$df != "empirical") {
    return(fit)
  }
  # The sandwich needs the real subjects, so mmrm is held at these variances and no correlation.
  visits <- nlevels(request$frame$time)
  theta <- lapply(mmrm::component(fit, "theta_est"), function(log_sd) {
    c(rep(log_sd, visits), numeric(choose(visits, 2)))
  })
  converged_mmrm(request, "us", resting_optimizer, start = unlist(theta), disable_theta_vcov = TRUE)
}
