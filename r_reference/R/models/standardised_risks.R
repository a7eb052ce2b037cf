# Each arm's mean predicted probability: "Standardised risks" in docs/methods/binary-models.md.

#' The tables `risks` and, with two or more arms, `differences`, from the logistic regression `fit`.
standardised_risk_tables <- function(fit, design, treatment, options) {
  arm <- treatment[["variable"]]
  if (is.null(modelled_treatment(treatment, design$model))) {
    refuse("no-contrast", "`risk_difference` needs the treatment in the model. Add it as a term.")
  }
  by_beeca <- is_lone_main_effect(arm, design$model) && length(design$levels[[arm]]) > 1
  standardise <- if (by_beeca) beeca_risks else own_risks
  risks <- standardise(fit, design, arm, options[["risk_difference"]])
  indicators <- function(arms) {
    diag(length(risks$means))[match(arms, design$levels[[arm]]), , drop = FALSE]
  }
  wald <- function(weights) {
    variances <- rowSums(weights * weights %*% risks$covariance)
    se <- sqrt(replace(variances, variances < 0, NA))
    wald_frame(as.vector(weights %*% risks$means), se, options[["confidence"]])
  }
  source <- if (by_beeca) "beeca::get_marginal_effect on stats::glm" else own_r
  arms <- as.character(treatment[["levels"]])
  means <- wald(indicators(arms))[c("estimate", "se", "lower", "upper")]
  pairs <- arm_pairs(treatment, options[["contrasts"]])
  keys <- list(measure = "risk-difference", contrast = pairs$contrast)
  c(
    list(result_table("risks", "arm", new_frame(c(list(arm = arms), means)), source)),
    if (nrow(pairs)) {
      differences <- wald(indicators(pairs$first) - indicators(pairs$second))
      list(result_table("differences", names(keys), new_frame(c(keys, differences)), source))
    }
  )
}

#' The arms' `means` and their `covariance`. beeca wants the arm as a factor in the formula, so the
#' model is fitted once more in that form, starting from its maximum.
beeca_risks <- function(fit, design, arm, variance) {
  x <- reference_coded(design)
  of_arm <- which(colnames(x) %in% coefficient_labels(design, arm))
  others <- seq_len(ncol(x))[-c(1, of_arm)]
  start <- stats::coef(fit)
  rest <- c(1, others)
  basis <- orthogonal_basis(x[, rest, drop = FALSE])
  if (!is.null(basis)) {
    x[, rest] <- x[, rest] %*% basis
    start[rest] <- backsolve(basis, start[rest])
  }
  frame <- new_frame(c(
    list(y = fit$y, arm = design$frame[[design_name(design, arm)]]),
    lapply(stats::setNames(others, sprintf("x%d", others)), function(column) x[, column])
  ))
  formula <- formula_of(as.list(names(frame)[-1]))
  start <- start[c(1, of_arm, others)]
  refit <- suppressWarnings(stats::glm(formula, stats::binomial(), frame, start = start))
  result <- suppressWarnings(beeca::get_marginal_effect(
    refit, "arm",
    method = c(ge = "Ge", ye = "Ye")[[variance]], type = "model-based",
    reference = utils::head(levels(frame$arm), -1)
  ))
  list(means = result$counterfactual.means, covariance = result$robust_varcov)
}

#' As `beeca_risks`, for what beeca refuses: an interaction with the arm, or a single arm.
own_risks <- function(fit, design, arm, variance) {
  name <- design_name(design, arm)
  given <- if (length(name)) as.integer(design$frame[[name]]) else rep(1L, nrow(design$frame))
  matrices <- lapply(seq_len(max(given)), function(level) {
    if (length(name)) design$frame[[name]][] <- levels(design$frame[[name]])[level]
    reference_coded(design)
  })
  predicted <- vapply(matrices, function(x) stats::plogis(c(x %*% stats::coef(fit))), fit$y)
  covariance <- if (variance == "ge") {
    slopes <- do.call(rbind, Map(function(x, level) {
      colMeans(x * predicted[, level] * (1 - predicted[, level]))
    }, matrices, seq_along(matrices)))
    # Multiplying by vcov() would lose digits if the columns are nearly alike.
    crossprod(backsolve(qr.R(fit$qr), t(slopes), transpose = TRUE))
  } else {
    ye_covariance(fit$y, predicted, given)
  }
  list(means = colMeans(predicted), covariance = covariance)
}

#' `predicted` has a column for each arm, and `given` numbers each row's own arm.
ye_covariance <- function(y, predicted, given) {
  rows <- split(seq_along(y), given)
  overall <- stats::cov(predicted)
  within <- do.call(rbind, lapply(rows, function(i) stats::cov(y[i], predicted[i, , drop = FALSE])))
  unexplained <- tapply(y, given, stats::var) - 2 * diag(within) + diag(overall)
  (within + t(within) - overall) / length(y) + diag(c(unexplained / lengths(rows)), length(rows))
}
