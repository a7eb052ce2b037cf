# Type III tests of a fitted model of least_squares.R: "Type III tests" in docs/methods/models.md.
#
# The package tests the terms itself wherever R's formula codes them as SAS does. Otherwise, or if
# some term has no test, it is given the hypotheses that `type3_hypotheses` builds.

type3_table <- function(model) {
  design <- model$design
  terms <- model_terms(design$model)
  tested <- which(vapply(terms, function(term) all(term %in% names(design$names)), NA))
  tested <- setdiff(tested, match(model[["untested"]], terms))
  values <- matrix(NA_real_, length(terms), 4)
  source <- model$source
  if (length(tested) && !is_aliased(design)) {
    hypotheses <- type3_hypotheses(design)
    run_tests <- if (inherits(model$fit, "mmrm")) mmrm_type3_tests else lm_type3_tests
    tests <- run_tests(model$fit, hypotheses, if (has_plain_terms(design)) design$owners)
    values <- tests$values
    if (!is.null(model[["df_rule"]])) values <- with_own_test_df(values, hypotheses, model$df_rule)
    source <- c(tests$source, source[-1])
  }
  frame <- new_frame(list(
    term = vapply(terms, paste, "", collapse = ":"),
    num_df = values[, 1], df = values[, 2], f_value = values[, 3], p_value = values[, 4]
  ), length(terms))
  result_table("tests", "term", take_rows(frame, tested), source)
}

with_own_test_df <- function(values, hypotheses, df_rule) {
  for (term in which(!is.na(values[, 3]))) values[term, 2] <- df_rule(hypotheses[[term]], term)
  values[is_met(values[, 2] <= 0), ] <- NA
  values[, 4] <- stats::pf(values[, 3], values[, 1], values[, 2], lower.tail = FALSE)
  values
}

#' Whether the fit has the plan's own terms, and no centred covariate in an interaction.
has_plain_terms <- function(design) {
  crossed <- unlist(design$terms[lengths(design$terms) > 1])
  design$as_written && all(design$shifts[names(design$shifts) %in% crossed] == 0)
}

#' `values` has the numerator df, denominator df, F and p-value of each of the `hypotheses`.
#' `owners`, if given, says which of them each term of the fit's formula is.
lm_type3_tests <- function(fit, hypotheses, owners) {
  values <- matrix(NA_real_, length(hypotheses), 4)
  if (length(owners)) {
    coding <- lapply(Filter(is.factor, fit$model), function(values) "contr.sum")
    coded <- stats::lm(stats::formula(fit), fit$model, contrasts = if (length(coding)) coding)
    tests <- suppressWarnings(stats::drop1(coded, labels(stats::terms(coded)), test = "F"))[-1, ]
    values[owners, ] <- cbind(tests$Df, fit$df.residual, tests[["F value"]], tests[["Pr(>F)"]])
    # drop1 subtracts two residual sums of squares, which leaves a tiny F without its digits.
    if (isTRUE(all(values[owners, 3] > 1e-4))) {
      return(list(values = values, source = "stats::drop1 on stats::lm"))
    }
  }
  for (term in which(lengths(hypotheses) > 0)) {
    l <- hypotheses[[term]]
    x <- stats::model.matrix(fit) %*% qr.Q(qr(t(l), LAPACK = TRUE), complete = TRUE)
    parts <- list(y = fit$model$y, free = x[, -seq_len(nrow(l))], tested = x[, seq_len(nrow(l))])
    test <- suppressWarnings(stats::anova(stats::lm(y ~ 0 + free + tested, parts)))["tested", ]
    values[term, ] <- c(test$Df, fit$df.residual, test[["F value"]], test[["Pr(>F)"]])
  }
  list(values = values, source = c("stats::anova on stats::lm", own_r))
}

#' As `lm_type3_tests`.
mmrm_type3_tests <- function(fit, hypotheses, owners) {
  values <- matrix(NA_real_, length(hypotheses), 4)
  testable <- which(vapply(hypotheses, function(l) length(l) && has_joint_test(fit, l), NA))
  own <- lapply(seq_along(hypotheses), function(term) {
    if (term %in% testable) two_df_test(fit, hypotheses[[term]])
  })
  tests <- if (length(owners) && setequal(owners, testable) && !any(lengths(own))) {
    mmrm_anova(fit, hypotheses[owners])
  }
  if (is.null(tests)) {
    for (term in testable) {
      test <- own[[term]]
      if (is.null(test)) test <- joint_test(fit, hypotheses[[term]])
      if (!is.null(test)) values[term, ] <- unlist(test[c("num_df", "denom_df", "f_stat", "p_val")])
    }
  } else {
    values[owners, ] <- as.matrix(tests[c("Df", "Res.Df", "F", "Pr(>F)")])
  }
  values[!(is.finite(rowSums(values)) & values[, 2] > 0 & values[, 3] >= 0), ] <- NA
  source <- if (is.null(tests)) c("mmrm::df_md", own_r) else "mmrm's method for car::Anova"
  list(values = values, source = source)
}

#' mmrm's table, or NULL where it fails. `Anova.mmrm` is the method that mmrm registers for
#' `car::Anova`. Calling it directly spares users the installation of car and its dependencies.
mmrm_anova <- function(fit, hypotheses) {
  tied <- vapply(hypotheses, function(l) !is.null(untied_rows(fit, l)), NA)
  tests <- tryCatch(
    unless_df_invalid(utils::getFromNamespace("Anova.mmrm", "mmrm")(fit, type = "III")),
    # Tied eigenvalues can come out complex, which stops mmrm.
    error = function(error) if (!any(tied)) stop(error)
  )
  is_right <- function(term) {
    f <- joint_test(fit, hypotheses[[term]])$f_stat
    isTRUE(abs(tests[["F"]][term] - f) <= 1e-9 * f)
  }
  if (!is.null(tests) && all(vapply(which(tied), is_right, NA))) tests
}

joint_test <- function(fit, l) {
  untied <- untied_rows(fit, l)
  unless_df_invalid(mmrm::df_md(fit, if (is.null(untied)) l else untied))
}

#' For Satterthwaite's test mmrm calls `eigen` on a covariance that rounding can leave asymmetric.
#' The vectors of tied eigenvalues are then not orthogonal, and F is wrong. Stretching each axis by
#' its own factor parts them, and changes neither F nor the df. NULL if there is no tie.
untied_rows <- function(fit, l) {
  if (mmrm::component(fit, "method") == "Satterthwaite") {
    q <- nrow(l)
    axes <- eigen(l %*% mmrm::component(fit, "beta_vcov") %*% t(l), symmetric = TRUE)
    is_tied <- axes$values[-1] > (1 - 1e-4) * axes$values[-q]
    if (any(is_tied)) crossprod(axes$vectors, l) * (2 - seq_len(q) / q)
  }
}

#' NULL where mmrm stops because Kenward and Roger's df or scale is not a positive number.
unless_df_invalid <- function(test) {
  tryCatch(suppressWarnings(test), error = function(error) {
    if (!grepl("^Assertion on '(df|f_stat_factor)' failed", conditionMessage(error))) stop(error)
  })
}

#' For each of the plan's terms, its sum-coded coefficients as rows of weights on the fitted ones:
#' the rows of L in X(sum) L = X(fitted). A redundant last column is dropped.
type3_hypotheses <- function(design) {
  blocks <- sum_coded_blocks(design, design$frame)
  sum_coded <- do.call(cbind, blocks)
  decomposition <- qr(sum_coded)
  kept <- decomposition$pivot[seq_len(decomposition$rank)]
  # The recoding is the same wherever the covariates' zero lies, and most accurate when centred.
  weights <- recoding_matrix(sum_coded[, kept, drop = FALSE], design_matrix(design)) %*%
    moving_matrix(design, -design$shifts)
  term <- rep(seq_along(blocks) - 1, vapply(blocks, ncol, 0L))[kept]
  lapply(seq_along(blocks[-1]), function(i) weights[term == i, , drop = FALSE])
}

#' The columns of the intercept and of each of the plan's terms. A factor has contrasts where the
#' earlier terms span the term without it, and otherwise an indicator for each level.
sum_coded_blocks <- function(design, frame) {
  factors <- names(Filter(is.factor, frame))
  ones <- matrix(1, nrow(frame))
  crossed <- function(a, b) {
    a[, rep(seq_len(ncol(a)), ncol(b)), drop = FALSE] * b[, rep(seq_len(ncol(b)), each = ncol(a))]
  }
  terms <- lapply(model_terms(design$model), function(term) {
    unname(design$names[intersect(term, names(design$names))])
  })
  c(list(ones), lapply(seq_along(terms), function(i) {
    earlier <- spanning_terms(lapply(terms[seq_len(i - 1)], sort), factors)$terms
    is_spanned <- function(term) !length(term) || list(sort(term)) %in% earlier
    coded <- function(name) {
      values <- frame[[name]]
      if (!is.factor(values)) {
        return(matrix(values))
      }
      coding <- stats::contr.sum(nlevels(values), contrasts = is_spanned(setdiff(terms[[i]], name)))
      coding[as.integer(values), , drop = FALSE]
    }
    if (is_spanned(terms[[i]])) ones[, 0] else Reduce(crossed, lapply(terms[[i]], coded), ones)
  }))
}
