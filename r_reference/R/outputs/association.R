# Tests and ratios of a two-way table: docs/methods/categorical.md.

output_association <- function(data, options) {
  cross <- cross_classify(data, options)
  exact <- isTRUE(options[["exact"]])
  if (!cross$varies) {
    return(c(
      list(untested_table(c("pearson", "likelihood-ratio", "mantel-haenszel"))),
      if (exact) list(keyed_table("fisher", "test", list(fisher = c(p_value = NA_real_))))
    ))
  }
  counts <- cross_counts(cross)[, , 1]
  c(
    list(keyed_table("tests", "test", association_tests(counts, cross), c(
      "stats::chisq.test", "stats::loglin", "coin::independence_test"
    ))),
    if (exact) {
      fisher <- list(fisher = fisher_statistics(counts))
      list(keyed_table("fisher", "test", fisher, "stats::fisher.test"))
    },
    if (length(counts) == 4) list(association_ratios(counts, exact, confidence_of(data, options)))
  )
}

association_tests <- function(counts, cross) {
  independence <- stats::loglin(counts, list(1, 2), print = FALSE)
  tests <- list(
    pearson = pearson_test(counts),
    "likelihood-ratio" = chi_square_test(max(independence$lrt, 0), independence$df),
    "mantel-haenszel" = cmh_test(row_scores(cross$row), row_scores(cross$column), cross$stratum)
  )
  if (length(counts) == 4) tests[["continuity-adjusted"]] <- yates_test(counts)
  tests
}

yates_test <- function(counts) {
  # The warning is about small expected counts; the plan has chosen the test.
  chi_square_test(suppressWarnings(stats::chisq.test(counts, correct = TRUE))$statistic, 1)
}

fisher_statistics <- function(counts) {
  two_sided <- c(p_value = fisher_exact_p(counts))
  if (length(counts) > 4) {
    return(two_sided)
  }
  one_sided <- function(side) {
    stats::fisher.test(counts, alternative = side, conf.int = FALSE)$p.value
  }
  totals <- colSums(counts)
  c(
    two_sided,
    p_left = one_sided("less"),
    p_right = one_sided("greater"),
    table_probability = stats::dhyper(counts[1, 1], totals[1], totals[2], sum(counts[1, ]))
  )
}

association_ratios <- function(counts, exact, confidence) {
  # Over a single stratum, Mantel and Haenszel's ratios and limits are the sample's and Wald's.
  ratios <- mantel_haenszel_ratios(array(counts, c(2, 2, 1)), confidence)
  if (exact) {
    estimate <- ratios[["odds-ratio"]]["estimate"]
    ratios[["odds-ratio-exact"]] <- c(estimate, exact_odds_limits(counts, confidence))
  }
  keyed_table("ratios", "measure", ratios, c(mantel_haenszel_sources, if (exact) own_r))
}

#' The odds ratios at which a tail of the noncentral hypergeometric distribution is alpha / 2.
#' `fisher.test` solves the same equations, but only to 1e-4.
exact_odds_limits <- function(counts, confidence) {
  totals <- colSums(counts)
  drawn <- sum(counts[1, ])
  seen <- counts[1, 1]
  support <- seq(max(0, drawn - totals[2]), min(drawn, totals[1]))
  central <- stats::dhyper(support, totals[1], totals[2], drawn, log = TRUE)
  excess <- function(log_odds, tail) {
    log_density <- central + log_odds * (support - seen)
    density <- exp(log_density - max(log_density))
    sum(density[tail]) / sum(density) - (1 - confidence) / 2
  }
  limit <- function(f) exp(falling_root(f, -100, 100))
  c(
    lower = if (seen == min(support)) 0 else limit(function(x) -excess(x, support >= seen)),
    upper = if (seen == max(support)) NA_real_ else limit(function(x) excess(x, support <= seen))
  )
}
