# "Residual and between-within df" in docs/methods/models.md, where mmrm does not give them.

#' NULL if mmrm computes the plan's `df` for this structure. Otherwise a function of `l`, a matrix
#' of weights on the estimable coefficients, and of `role`, which gives their df. The role is
#' "visit" or "average" for an estimate, and the number of the plan's term for a test.
own_df_rule <- function(ols, layout, structure, options) {
  if (!startsWith(options[["df"]], "between-within")) {
    return(NULL)
  }
  columns <- classify_columns(ols, layout$subject)
  df <- c(
    between = nlevels(layout$subject) - 1 - sum(columns$kind == "between"),
    within = nrow(layout) - nlevels(layout$subject) - sum(columns$kind == "within")
  )
  weighted <- function(l) columns$kind[has_weight(l, columns$uncentring)]
  if (options[["df"]] == "between-within") {
    # mmrm stops at df that are not positive.
    if (structure != "vc" && all(df > 0) && ols$design$as_written && mmrm_sees_weights(ols)) {
      return(NULL)
    }
    return(function(l, role) min(df[sub("intercept", "within", weighted(l))]))
  }
  function(l, role) {
    is_within <- if (structure == "us" || role == "average") {
      FALSE
    } else if (role == "visit") {
      isTRUE(options[["crosses_visit"]]) || "within" %in% weighted(l)
    } else {
      any(columns$kind[columns$term == role] == "within") && "within" %in% weighted(l)
    }
    df[[if (is_within) "within" else "between"]]
  }
}

#' mmrm does not see through a centred covariate, and where columns are nearly alike it takes the
#' rounding error of its Type III hypotheses for weight.
mmrm_sees_weights <- function(ols) {
  kept <- seq_len(ols$fit$rank)
  root <- qr.R(ols$fit$qr)[kept, kept, drop = FALSE]
  all(ols$design$shifts == 0) && rcond(root, triangular = TRUE) >= 1e-3
}

#' For each estimable column, its `kind` and the plan's `term`. `uncentring` turns weights on the
#' fitted coefficients into weights on those of the covariates as they are.
classify_columns <- function(ols, subject) {
  design <- ols$design
  kept <- !is.na(stats::coef(ols$fit))
  if (design$as_written) {
    x <- design_matrix(design, uncentred_frame(design))[, kept, drop = FALSE]
    term <- c(0, design$owners)[ols$fit$assign[kept] + 1]
    uncentring <- moving_matrix(design, design$shifts, kept)
  } else {
    # The margins that were added for the fit are not the plan's columns, so they must not count.
    centred <- planned_columns(design, design$frame)
    decomposed <- qr(centred$x)
    estimable <- decomposed$pivot[seq_len(decomposed$rank)]
    x <- planned_columns(design, uncentred_frame(design))$x[, estimable, drop = FALSE]
    term <- centred$term[estimable]
    uncentring <- recoding_matrix(design_matrix(design)[, kept, drop = FALSE], x)
  }
  varies <- colSums(x != x[match(subject, subject), , drop = FALSE]) > 0
  list(
    kind = replace(ifelse(varies, "within", "between"), 1, "intercept"),
    term = term, uncentring = uncentring
  )
}

#' The columns `x` of the plan's own terms, and the `term` of each. A factor keeps its first level
#' in a term if the model lacks that term without it.
planned_columns <- function(design, frame) {
  terms <- lapply(model_terms(design$model), design_name, design = design)
  own <- which(!duplicated(terms) & lengths(terms) > 0)
  own <- own[order(lengths(terms)[own])]
  intercept <- matrix(1, nrow(frame))
  blocks <- lapply(terms[own], function(term) {
    Reduce(init = intercept, x = term, f = function(x, name) {
      values <- frame[[name]]
      if (!is.factor(values)) {
        return(x * values)
      }
      has_margin <- length(term) == 1 || list(setdiff(term, name)) %in% terms
      coded <- if (has_margin) levels(values)[-1] else levels(values)
      do.call(cbind, lapply(coded, function(level) x * (values == level)))
    })
  })
  widths <- vapply(blocks, ncol, 0)
  list(x = do.call(cbind, c(list(intercept), blocks)), term = c(0, rep(own, widths)))
}

#' Whether `l` puts weight on each uncentred column. The fitted columns have no units, but
#' uncentring adds up large numbers, so each sum is judged against the size of its parts.
has_weight <- function(l, uncentring) {
  l[abs(l) <= 1e-8] <- 0
  colSums(abs(l %*% uncentring) > 1e-8 * abs(l) %*% abs(uncentring)) > 0
}
