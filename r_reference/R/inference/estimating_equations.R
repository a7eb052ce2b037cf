# Fitting the model of `gee`. The design's frame has `y`, `id` and `wave`, sorted by the last two.
#
# geepack's own estimate of a working correlation is ours for `exchangeable` and `unstructured` with
# plain moments. It has no corrected moments, and for `ar1` it uses every lag. There we estimate the
# correlation, and geepack takes it as fixed.

#' The `fit`, its `design`, the sandwich `covariance`, their `source`, and the working `correlation`
#' as a matrix over the visits, or NULL for independence.
fit_gee <- function(design, options) {
  response <- options[["model"]][["response"]]
  refuse_constant_event(design$frame$y, response, options[["event"]])
  refuse_aliased(design$x)
  design <- conditioned_design(design)
  start <- stats::coef(fit_logistic(design$x, design$frame$y, response))
  pairs <- visit_pairs(design$frame)
  structure <- options[["correlation"]]
  if (structure == "independence" || length(unique(design$frame$wave)) == 1) {
    return(gee_model(design, corstr = "independence"))
  }
  # This comes first even where geepack will estimate it, since geepack does not check it.
  correlation <- settled_correlation(design, start, pairs, options)
  if (options[["moments"]] == "corrected" || structure == "ar1") {
    model <- gee_model(design, corstr = "fixed", zcor = correlation[pairs$visits])
    model$source <- c(model$source, own_r)
  } else {
    parameter <- sort_codes(correlation_parameters(nrow(correlation), structure)[pairs$visits])
    indicators <- outer(parameter, seq_len(max(parameter)), `==`) * 1
    model <- gee_model(design, corstr = "userdefined", zcor = indicators)
    if (structure == "exchangeable") correlation[] <- model$fit$geese$alpha
    correlation[pairs$visits] <- model$fit$geese$alpha[parameter]
  }
  c(model, list(correlation = correlation))
}

gee_model <- function(design, corstr, zcor = NULL) {
  formula <- design$formula
  environment(formula) <- environment()
  fit <- geepack::geeglm(
    formula, stats::binomial(), design$frame,
    id = design$frame$id, corstr = corstr, zcor = zcor,
    control = geepack::geese.control(epsilon = 1e-11, maxit = 200)
  )
  # geepack's model-based variance includes its estimate of the scale.
  if (is_empty_sandwich(stats::vcov(fit), fit$geese$vbeta.naiv / fit$geese$gamma)) {
    refuse("no-variation", paste(
      "The robust variance of a combination of coefficients is zero, as when an arm has one",
      "subject. Simplify the model, or pool the small arm or level."
    ))
  }
  list(fit = fit, design = design, covariance = stats::vcov(fit), source = "geepack::geeglm")
}

#' Every two rows of one subject, in geepack's order: their positions `first` and `second`, and
#' their `visits` as a matrix with the later visit first.
visit_pairs <- function(frame) {
  pairs <- matching_pairs(frame$id, frame$id)
  kept <- pairs$left < pairs$right
  first <- pairs$left[kept]
  second <- pairs$right[kept]
  list(first = first, second = second, visits = cbind(frame$wave[second], frame$wave[first]))
}

#' A matrix over the visits that numbers the parameter which each two of them estimate, if any.
correlation_parameters <- function(size, structure) {
  square <- diag(size)
  lag <- abs(row(square) - col(square))
  switch(structure,
    exchangeable = ifelse(lag > 0, 1, NA),
    ar1 = ifelse(lag == 1, 1, NA),
    unstructured = ifelse(lag > 0, (pmin(row(square), col(square)) - 1) * size + lag, NA)
  )
}

#' Updates the correlation and the coefficients in turn, until both stand still.
settled_correlation <- function(design, coefficients, pairs, options) {
  frame <- design$frame
  for (i in 1:200) {
    correlation <- moment_correlation(design, coefficients, pairs, options)
    previous <- coefficients
    coefficients <- geepack::geese.fit(
      design$x, frame$y, frame$id,
      b = coefficients, family = stats::binomial(), corstr = "fixed",
      zcor = correlation[pairs$visits], control = geepack::geese.control(maxit = 1)
    )$beta
    if (!all(is_met(abs(design$x %*% coefficients) < 300))) break
    if (max(abs(design$x %*% (coefficients - previous))) < 1e-11) {
      return(moment_correlation(design, coefficients, pairs, options))
    }
  }
  refuse_correlation("The estimates do not settle")
}

moment_correlation <- function(design, coefficients, pairs, options) {
  logits <- drop(design$x %*% coefficients)
  side <- 2 * design$frame$y - 1
  residuals <- side * exp(-side * logits / 2)
  lost <- if (options[["moments"]] == "corrected") length(coefficients) else 0
  scale <- sum(residuals^2) / (length(residuals) - lost)
  observed <- sorted_values(design$frame$wave)
  size <- max(observed)
  parameters <- correlation_parameters(size, options[["correlation"]])
  products <- residuals[pairs$first] * residuals[pairs$second]
  samples <- group_samples(products, parameters[pairs$visits], size^2)
  divisors <- lengths(samples) - lost
  estimates <- replace(vapply(samples, sum, 0) / (divisors * scale), divisors <= 0, NA)
  correlation <- if (options[["correlation"]] == "ar1") {
    estimates[1]^abs(row(parameters) - col(parameters))
  } else {
    matrix(estimates[parameters], size)
  }
  diag(correlation) <- 1
  used <- correlation[observed, observed]
  if (!all(is.finite(used))) refuse_correlation("Too few subjects have the same two visits")
  if (min(eigen(used, symmetric = TRUE, only.values = TRUE)$values) <= 1e-5) {
    refuse_correlation("The working correlation is not positive definite")
  }
  correlation
}

refuse_correlation <- function(cause) {
  refuse("not-converged", paste0(cause, ", so the model has no fit. Use a simpler `correlation`."))
}
