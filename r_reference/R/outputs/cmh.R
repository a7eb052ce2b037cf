# Cochran-Mantel-Haenszel tests by coin, and common ratios: docs/methods/categorical.md.

output_cmh <- function(data, options) {
  cross <- cross_classify(data, options)
  if (!cross$varies) {
    return(list(untested_table(c("correlation", "row-mean-scores", "general-association"))))
  }
  counts <- cross_counts(cross)
  alone <- sum(apply(counts, 3, sum) == 1)
  if (alone) warning("A stratum of one subject adds nothing; there are ", alone, ".", call. = FALSE)
  test <- function(x, y) cmh_test(x, y, cross$stratum)
  tests <- list(
    correlation = test(row_scores(cross$row), row_scores(cross$column)),
    "row-mean-scores" = test(cross$row$factor, row_scores(cross$column)),
    "general-association" = test(cross$row$factor, cross$column$factor)
  )
  c(
    list(keyed_table("tests", "test", tests, "coin::independence_test")),
    if (all(dim(counts)[1:2] == 2)) common_ratio_tables(counts, confidence_of(data, options))
  )
}

#' The quadratic test of independence within strata. `x` and `y` are factors or scores.
cmh_test <- function(x, y, stratum) {
  varies <- function(values) {
    stats::ave(as.numeric(values), stratum, FUN = function(v) max(v) - min(v)) > 0
  }
  # A stratum in which either is constant adds nothing, and coin would stop at it.
  kept <- varies(x) & varies(y)
  if (!any(kept)) {
    return(chi_square_test(NA_real_, 0))
  }
  prepared <- function(values) {
    if (is.factor(values)) droplevels(values[kept]) else as.numeric(scale(values[kept]))
  }
  frame <- data.frame(x = prepared(x), y = prepared(y), stratum = factor(stratum[kept]))
  test <- coin::independence_test(y ~ x | stratum, frame, teststat = "quadratic")
  chi_square_test(coin::statistic(test), test@statistic@df)
}

common_ratio_tables <- function(counts, confidence) {
  informative <- counts[, , has_both(counts, 1) & has_both(counts, 2), drop = FALSE]
  ratios <- mantel_haenszel_ratios(counts, confidence)
  logits <- lapply(ratio_measures(), logit_ratio, informative, confidence)
  names(logits) <- paste0(names(logits), "-logit")
  homogeneity <- breslow_day_test(informative, ratios[["odds-ratio"]][["estimate"]])
  list(
    keyed_table("ratios", "measure", c(ratios, logits), c(mantel_haenszel_sources, own_r)),
    keyed_table("homogeneity", "test", list("breslow-day" = homogeneity))
  )
}

#' Whether each stratum has both rows (`margin` 1) or both columns (2).
has_both <- function(counts, margin) apply(apply(counts, c(margin, 3), sum) > 0, 2, all)

mantel_haenszel_sources <- c("stats::mantelhaen.test", "cicalc::ci_rel_risk_cmh_strata")

#' The common odds ratio and relative risks of 2 x 2 tables, each with its limits.
mantel_haenszel_ratios <- function(counts, confidence) {
  counts <- counts[, , has_both(counts, 1), drop = FALSE]
  list(
    "odds-ratio" = common_odds_ratio(counts, confidence),
    "relative-risk" = common_relative_risk(counts, confidence),
    "relative-risk-2" = common_relative_risk(counts[, 2:1, , drop = FALSE], confidence)
  )
}

common_odds_ratio <- function(counts, confidence) {
  if (sum(counts[1, 2, ] * counts[2, 1, ]) == 0) {
    return(ratio_with_limits(NA_real_))
  }
  # mantelhaen.test wants two strata. One with an empty column adds nothing to any of its sums.
  padded <- array(c(counts, 1, 1, 0, 0), dim(counts) + c(0, 0, 1))
  test <- stats::mantelhaen.test(padded, correct = FALSE, conf.level = confidence)
  ratio_with_limits(test$estimate, test$conf.int)
}

common_relative_risk <- function(counts, confidence) {
  if (sum(counts[2, 1, ]) == 0) {
    return(ratio_with_limits(NA_real_))
  }
  subjects <- subject_vectors(counts)
  risk <- cicalc::ci_rel_risk_cmh_strata(subjects$x, subjects$by, subjects$strata, confidence)
  ratio_with_limits(risk$estimate, c(risk$conf.low, risk$conf.high))
}

#' The inverse-variance mean of the strata's log ratios.
logit_ratio <- function(measure, counts, confidence) {
  ratios <- vapply(seq_len(dim(counts)[3]), function(stratum) {
    ratio <- measure(counts[, , stratum])
    if (is.finite(log(ratio[1]))) ratio else measure(counts[, , stratum] + 0.5)
  }, numeric(2))
  weights <- 1 / ratios[2, ]
  wald_ratio(exp(stats::weighted.mean(log(ratios[1, ]), weights)), 1 / sum(weights), confidence)
}

#' Breslow and Day (1980): each stratum against the table with its margins and the common ratio.
breslow_day_test <- function(counts, odds_ratio) {
  if (dim(counts)[3] < 2 || is.na(odds_ratio) || odds_ratio == 0) {
    return(chi_square_test(NA_real_, 0))
  }
  terms <- apply(counts, 3, function(seen) {
    moved <- function(shift) seen + shift * c(1, -1, -1, 1)
    shift <- falling_root(function(shift) {
      cells <- moved(shift)
      odds_ratio * cells[1, 2] * cells[2, 1] - cells[1, 1] * cells[2, 2]
    }, -min(diag(seen)), min(seen[1, 2], seen[2, 1]))
    shift^2 * sum(1 / moved(shift))
  })
  chi_square_test(sum(terms), length(terms) - 1)
}
