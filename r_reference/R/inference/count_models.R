# Fitting the models of `count_regression`. A model is a list of the `fit`, its `design`, the
# `covariance` of its coefficients and their `source`. The design's frame has `y` and `log_time`.

offset_formula <- function(design) {
  formula <- design$formula
  formula[[3]] <- call("+", formula[[3]], quote(offset(log_time)))
  environment(formula) <- asNamespace("stats")
  formula
}

#' glm()'s warnings of fitted zeros and of its iteration limit are what its callers test for.
count_glm <- function(design, family, start, steps) {
  suppressWarnings(stats::glm(
    offset_formula(design), family, design$frame,
    start = start, control = list(epsilon = 1e-11, maxit = steps)
  ))
}

#' At a maximum a further Newton step vanishes, and leaves the weights those of the final estimate.
#' Without a maximum it stays as long as ever.
fit_poisson <- function(design) {
  fit <- count_glm(design, stats::poisson(), NULL, 100)
  for (i in 1:2) {
    if (anyNA(stats::coef(fit))) refuse_monotone("rate ratio")
    previous <- fit
    fit <- count_glm(design, stats::poisson(), stats::coef(fit), 1)
  }
  if (anyNA(stats::coef(fit)) || max(abs(stats::predict(fit) - stats::predict(previous))) > 1e-4) {
    refuse_monotone("rate ratio")
  }
  list(fit = fit, design = design, covariance = stats::vcov(fit), source = "stats::glm")
}

fit_negative_binomial <- function(poisson, options) {
  design <- poisson$design
  y <- design$frame$y
  mu <- stats::fitted(poisson$fit)
  excess <- sum((y - mu)^2 - y)
  if (excess <= 1e-8 * sum(y)) {
    refuse("no-overdispersion", paste(
      "The counts vary no more than Poisson counts do, so the dispersion is estimated as 0.",
      "Set `family: poisson`."
    ))
  }
  found <- maximum_by_mass(design)
  if (is.null(found)) {
    found <- maximum_by_nlminb(design, stats::coef(poisson$fit), k = excess / sum(mu^2))
  }
  at <- negative_binomial_likelihood(design, stats::coef(found$fit), found$k)
  last <- nrow(at$information)
  observed <- options[["information"]] == "observed"
  inverse <- chol2inv(chol(at$information))
  se <- sqrt(if (observed) inverse[last, last] else 1 / at$information[last, last])
  spread <- exp(stats::qnorm((1 + options[["confidence"]]) / 2) * se / found$k)
  list(
    fit = found$fit, design = design, source = unique(c(found$source, if (observed) own_r)),
    covariance = if (observed) {
      inverse[-last, -last, drop = FALSE]
    } else {
      summary(found$fit, dispersion = 1)$cov.scaled
    },
    dispersion = list(
      dispersion = found$k, dispersion_se = se,
      dispersion_lower = found$k / spread, dispersion_upper = found$k * spread
    )
  )
}

#' The `fit` of MASS and its dispersion `k`, or NULL if it ends short of the maximum. Its search for
#' 1 / k takes no care over the length of a step, and sometimes runs off or stops with an error.
maximum_by_mass <- function(design) {
  control <- stats::glm.control(epsilon = 1e-13, maxit = 40)
  fit <- tryCatch(
    suppressWarnings(MASS::glm.nb(offset_formula(design), design$frame, control = control)),
    error = function(error) NULL
  )
  if (!is.null(fit) && is_sharp_maximum(design, stats::coef(fit), 1 / fit$theta)) {
    list(fit = fit, k = 1 / fit$theta, source = "MASS::glm.nb")
  }
}

#' The same from our own search for k, with which glm() is then fitted.
maximum_by_nlminb <- function(design, coefficients, k) {
  last <- length(coefficients) + 1
  part <- function(name, sign) {
    function(point) sign * negative_binomial_likelihood(design, point[-last], point[last])[[name]]
  }
  point <- suppressWarnings(stats::nlminb(
    c(coefficients, k), part("value", -1), part("score", -1), part("information", 1),
    lower = c(rep(-Inf, last - 1), 1e-12)
  ))$par
  for (i in 1:3) point <- point + newton_step(design, point[-last], point[last])$step
  if (!is_maximum(design, point[-last], point[last])) {
    refuse("not-converged", "The negative binomial model did not converge. Simplify the model.")
  }
  fit <- count_glm(design, MASS::negative.binomial(1 / point[[last]]), point[-last], 1)
  list(fit = fit, k = point[[last]], source = c("stats::glm with MASS::negative.binomial", own_r))
}

#' Newton's `step` for the coefficients and k, its `size` in standard errors, and the `se` of k.
#' All are missing where the likelihood does not curve down.
newton_step <- function(design, coefficients, k) {
  if (!all(is.finite(c(coefficients, k))) || k <= 0) {
    return(list(step = NA_real_, size = NA_real_, se = NA_real_))
  }
  at <- negative_binomial_likelihood(design, coefficients, k)
  inverse <- tryCatch(chol2inv(chol(at$information)), error = function(error) at$information * NA)
  step <- drop(inverse %*% at$score)
  list(step = step, size = sqrt(abs(sum(step * at$score))), se = sqrt(inverse[length(inverse)]))
}

is_maximum <- function(design, coefficients, k) {
  is_met(newton_step(design, coefficients, k)$size < 1e-7)
}

#' The limits of k, which are k exp(z se / k), magnify its error when it is small beside its SE.
is_sharp_maximum <- function(design, coefficients, k) {
  newton <- newton_step(design, coefficients, k)
  error_of_limits <- abs(utils::tail(newton$step, 1)) / k * (1 + newton$se / k)
  is_met(newton$size < 1e-7 && error_of_limits < 3e-8)
}

#' -log(1 - w) less the first two terms of its series, without cancellation when w is small.
log_series_tail <- function(w) {
  powers <- 3:20
  ifelse(w < 0.1, drop(outer(w, powers, `^`) %*% (1 / powers)), -log1p(-w) - w - w^2 / 2)
}

#' The log-likelihood's `value`, `score` and observed `information`, in the coefficients and then k
#' (Lawless 1987). Its gamma functions are written as sums, which keep their digits when k is small.
negative_binomial_likelihood <- function(design, coefficients, k) {
  x <- design$x
  y <- design$frame$y
  mu <- exp(drop(x %*% coefficients) + design$frame$log_time)
  j <- seq_len(max(y)) - 1
  below_y <- function(terms) c(0, cumsum(terms))[y + 1]
  spread <- 1 + k * mu
  damped <- mu / spread
  rest <- log_series_tail(k * damped)
  slope <- below_y(j / (1 + j * k)) + rest / k^2 + damped^2 / 2 - y * damped
  curve <- below_y((j / (1 + j * k))^2) + 2 * rest / k^3 - y * damped^2
  across <- crossprod(x, (y - mu) * mu / spread^2)
  list(
    value = sum(stats::dnbinom(y, size = 1 / k, mu = mu, log = TRUE)),
    score = c(crossprod(x, (y - mu) / spread), sum(slope)),
    information = rbind(
      cbind(crossprod(x, x * mu * (1 + k * y) / spread^2), across), c(across, sum(curve))
    )
  )
}
