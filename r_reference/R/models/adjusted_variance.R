# Where a sandwich or Kenward-Roger covariance leaves no test: "mmrm" in docs/methods/models.md.
# `l` is a matrix with a row of weights on the coefficients for each function.

#' Whether every combination of the functions keeps enough of its model-based variance. The
#' sandwich vanishes in an arm of one subject, and Kenward and Roger's variance can be negative.
keeps_variance <- function(fit, l) {
  unit <- unit_variance_rows(fit, l)
  least <- smallest_eigenvalue(unit %*% mmrm::component(fit, "beta_vcov") %*% t(unit))
  least > if (is_kenward_roger(fit)) 0.1 else 1e-8
}

#' Rows that span those of `l`, and are uncorrelated with variance 1 under the model.
#' The help of `mmrm::component` names `beta_vcov` as the covariance before any adjustment.
unit_variance_rows <- function(fit, l) {
  root <- chol(fit[["beta_vcov"]])
  t(backsolve(root, qr.Q(qr(tcrossprod(root, l), LAPACK = TRUE))))
}

#' Whether a sandwich leaves some combination of the coefficients with only rounding error.
is_empty_sandwich <- function(sandwich, model_based) {
  whitening <- backsolve(chol(model_based), diag(nrow(sandwich)))
  smallest_eigenvalue(crossprod(whitening, sandwich %*% whitening)) <= 1e-8
}

is_kenward_roger <- function(fit) mmrm::component(fit, "method") == "Kenward-Roger"

has_joint_test <- function(fit, l) {
  keeps_variance(fit, l) && (nrow(l) == 1 || switch(mmrm::component(fit, "method"),
    "Kenward-Roger" = abs(kenward_roger_a2(fit, l) / nrow(l) - 1) >= 1e-3,
    Satterthwaite = has_unique_df(fit, l),
    TRUE
  ))
}

#' Satterthwaite's df for several functions come from the eigenvectors of their covariance.
#' Those of a repeated eigenvalue can be turned at will, so turning them must not change the df.
has_unique_df <- function(fit, l) {
  axes <- eigen(l %*% mmrm::component(fit, "beta_vcov") %*% t(l), symmetric = TRUE)
  repeated <- which(axes$values[-1] > (1 - 1e-6) * axes$values[-nrow(l)])
  all(vapply(repeated, function(i) {
    df <- vapply(c(0, pi / 4, pi / 2), function(angle) {
      turned <- axes$vectors[, c(i, i + 1)] %*% c(cos(angle), sin(angle))
      mmrm::df_1d(fit, as.vector(crossprod(turned, l)))$df
    }, 0)
    min(df) >= (1 - 1e-4) * max(df)
  }, NA))
}
