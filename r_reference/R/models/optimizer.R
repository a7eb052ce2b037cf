# The optimizer handed to mmrm. Its own choices stop with errors of up to 0.5% in a covariance.

#' nlminb, then Newton steps on TMB's exact gradient and Hessian. It reports convergence only where
#' the gradient vanishes and no direction is flat: none has a standard error of 100 or more.
#' With `scatter(turn, size)`, which gives further starts for one of the `groups` covariance
#' matrices, it keeps the lowest such point.
polishing_optimizer <- function(scatter = NULL, groups = 1) {
  structure(function(par, fn, gr, hessian, ...) {
    end <- descend(par, fn, gr, hessian)
    if (!is.null(scatter)) end <- lowest_end(end, scatter, groups, fn, gr, hessian)
    # mmrm's residuals are those of the point that TMB evaluated last, so this call comes last.
    list(
      par = end$theta, objective = fn(end$theta),
      convergence = if (is.null(end$fault)) 0L else 1L,
      message = if (is.null(end$fault)) "converged" else end$fault
    )
  }, use_hessian = TRUE)
}

#' Holds mmrm at its starting values.
resting_optimizer <- function(par, fn, ...) {
  list(par = par, objective = fn(par), convergence = 0L, message = "held at the start")
}

#' The lowest minimum from `end` and the scattered starts. A tie for the lowest is a fault.
lowest_end <- function(end, scatter, groups, fn, ...) {
  size <- length(end$theta) / groups
  group <- rep(seq_len(groups), each = size)
  is_tied <- FALSE
  for (turn in seq_len(30 * groups)) {
    start <- unlist(lapply(turn * groups + seq_len(groups), scatter, size))
    # Once there is a minimum, the matrices leave it in turn.
    if (is.null(end$fault)) start <- ifelse(group == 1 + turn %% groups, start, end$theta)
    rival <- descend(start, fn, ...)
    if (!is.null(rival$fault)) next
    gain <- if (is.null(end$fault)) 2 * (fn(end$theta) - fn(rival$theta)) else Inf
    if (gain > 1e-7) {
      end <- rival
      is_tied <- FALSE
    } else if (gain > -1e-7) {
      is_tied <- is_tied || max(abs(rival$theta - end$theta)) > 0.01
    }
  }
  if (is_tied) end$fault <- "two different matrices are equally likely"
  end
}

descend <- function(start, fn, gradient, hessian) {
  objective <- function(theta) {
    value <- fn(theta)
    if (is.finite(value)) value else Inf
  }
  finite_gradient <- function(theta) {
    slope <- gradient(theta)
    if (all(is.finite(slope))) slope else diverge("the gradient is not finite")
  }
  limits <- list(iter.max = 500, eval.max = 1000)
  tryCatch(
    {
      rough <- stats::nlminb(start, objective, finite_gradient, control = limits)
      newton_polish(rough$par, objective, gradient, hessian)
    },
    parity_divergence = function(reason) list(theta = start, fault = conditionMessage(reason))
  )
}

#' The end point `theta`, and the `fault` that keeps it from being a minimum, if any.
newton_polish <- function(theta, objective, gradient, hessian, steps = 30L) {
  for (i in seq_len(steps)) {
    slope <- as.vector(gradient(theta))
    curvature <- hessian(theta)
    if (!all(is.finite(c(slope, curvature))) || smallest_eigenvalue(curvature) < 1e-8) {
      return(list(theta = theta, fault = "the Hessian is not positive definite"))
    }
    step <- solve(curvature, slope, tol = 0)
    decrement <- sum(step * slope)
    if (decrement < 1e-10 && max(abs(step) / pmax(1, abs(theta))) < 1e-5) {
      is_flat <- smallest_eigenvalue(curvature) <= 1e-4
      return(list(theta = theta - step, fault = if (is_flat) "the likelihood is flat"))
    }
    theta <- theta - downhill_step(theta, step, objective)
  }
  list(theta = theta, fault = "the gradient does not vanish")
}

#' Halves a step until the objective does not rise by more than rounding.
downhill_step <- function(theta, step, objective) {
  value <- objective(theta)
  for (i in 1:30) {
    if (objective(theta - step) <= value + 1e-10 * max(1, abs(value))) break
    step <- step / 2
  }
  step
}

smallest_eigenvalue <- function(x) min(eigen(x, symmetric = TRUE, only.values = TRUE)$values)
