# The parts of Kenward and Roger's method that mmrm has no function for. They need fields
# of the fit that mmrm does not document, so each use is checked against a documented result.

unknown_mmrm_layout <- function(field) {
  stop(sprintf(
    "mmrm %s does not hold `%s` as the tested versions do. %s",
    installed_version("mmrm"), field, "Install a tested version, or choose another `df`."
  ), call. = FALSE)
}

#' Kenward and Roger's P: the derivative of X'V^-1 X in each of mmrm's covariance parameters.
#' They must give mmrm's own df for the first coefficient, where mmrm can compute them.
precision_derivatives <- function(fit) {
  phi <- fit[["beta_vcov"]]
  w <- mmrm::component(fit, "theta_vcov")
  stacked <- fit[["kr_comp"]][["P"]]
  if (!identical(dim(stacked), nrow(phi) * c(nrow(w), 1L))) unknown_mmrm_layout("kr_comp$P")
  p <- split.data.frame(stacked, rep(seq_len(nrow(w)), each = nrow(phi)))
  slopes <- vapply(p, function(one) sum(phi[, 1] * one %*% phi[, 1]), 0) / phi[1, 1]
  a2 <- sum(slopes * w %*% slopes)
  if (!is_two_df(a2)) {
    df <- suppressWarnings(mmrm::df_1d(fit, diag(nrow(phi))[1, ]))$df
    if (!isTRUE(abs(df * a2 / 2 - 1) < 1e-4)) unknown_mmrm_layout("kr_comp$P")
  }
  p
}

#' Their A2 for the rows of `l`. Where it equals the number of rows, their df are 0 / 0.
kenward_roger_a2 <- function(fit, l, derivatives = precision_derivatives(fit)) {
  spread <- unit_variance_rows(fit, l) %*% fit[["beta_vcov"]]
  parts <- lapply(derivatives, function(p) c(spread %*% p %*% t(spread)))
  sum(mmrm::component(fit, "theta_vcov") * tcrossprod(do.call(rbind, parts)))
}

#' One row has 2 / A2 df and an unscaled F. Before 0.3.19, mmrm takes both from the formulas for
#' several rows, which at 2 df give rounding error or stop.
is_two_df <- function(a2) isTRUE(abs(a2 - 1) < 1e-5)

#' emmeans' grid, with df that hold at 2.
with_two_df <- function(grid, fit) {
  derivatives <- precision_derivatives(fit)
  package_df <- grid@dffun
  grid@dffun <- function(k, dfargs) {
    a2 <- kenward_roger_a2(fit, matrix(k, 1), derivatives)
    if (is_two_df(a2)) 2 / a2 else package_df(k, dfargs)
  }
  grid
}

#' As `mmrm::df_md`, if `l` is one row with 2 of Kenward and Roger's df. Otherwise NULL.
two_df_test <- function(fit, l) {
  a2 <- if (is_kenward_roger(fit) && nrow(l) == 1) kenward_roger_a2(fit, l)
  if (is_two_df(a2)) {
    variance <- drop(l %*% mmrm::component(fit, "beta_vcov") %*% t(l))
    f <- sum(l * mmrm::component(fit, "beta_est"))^2 / variance
    p <- stats::pf(f, 1, 2 / a2, lower.tail = FALSE)
    list(num_df = 1, denom_df = 2 / a2, f_stat = f, p_val = p)
  }
}

#' The fit with the second derivatives taken in SAS's parameters g(theta), which are variances and
#' correlations. By the chain rule, that subtracts W (g'' / g') Phi P Phi / 2 for each parameter.
with_sas_parameters <- function(fit, structure) {
  theta <- matrix(mmrm::component(fit, "theta_est"), ncol = mmrm::component(fit, "n_groups"))
  is_log_sd <- row(theta) <= variance_count(structure, mmrm::component(fit, "n_timepoints"))
  of_correlation <- if (structure == "csh") -tanh(theta / 2) else -3 * theta / (1 + theta^2)
  weights <- diag(mmrm::component(fit, "theta_vcov")) * c(ifelse(is_log_sd, 2, of_correlation))
  phi <- fit[["beta_vcov"]]
  p <- precision_derivatives(fit)
  # Raising every log SD by h divides X'V^-1 X by exp(2h), which fixes the sign and meaning of P.
  if (abs(sum(phi * Reduce(`+`, p[is_log_sd])) / nrow(phi) + 2) > 1e-4) {
    unknown_mmrm_layout("kr_comp$P")
  }
  change <- phi %*% Reduce(`+`, Map(`*`, weights, p)) %*% phi / 2
  adjusted <- mmrm::component(fit, "beta_vcov") - change
  fit[["beta_vcov_adj"]] <- adjusted
  if (!identical(mmrm::component(fit, "beta_vcov"), adjusted)) unknown_mmrm_layout("beta_vcov_adj")
  fit
}
