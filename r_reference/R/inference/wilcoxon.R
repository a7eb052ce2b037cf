# Wilcoxon's tests: `rank_test` in docs/methods/simple-tests.md.
# The packages are given ranks, so that values which differ only by rounding are tied for them too.

#' Mid-ranks, where a value within `noise` of the one before it is tied with it.
tied_ranks <- function(x, noise) {
  sorted <- order(x)
  rank(replace(x, sorted, cumsum(diff(c(-Inf, x[sorted])) > noise)))
}

refuse_large_exact_test <- function(size, options) {
  if (options[["distribution"]] == "exact" && size > 200) {
    refuse("too-large", sprintf(
      "An exact rank test takes at most 200 values, but there are %d. Set `distribution: normal`.",
      size
    ))
  }
}

rank_sum_statistics <- function(first, second, noise, options) {
  sizes <- as.numeric(c(length(first), length(second)))
  if (min(sizes) == 0) {
    return(not_estimable("estimate", "lower", "upper", "rank_sum", "z_value", "p_value"))
  }
  refuse_large_exact_test(sum(sizes), options)
  ranks <- tied_ranks(c(first, second), noise)
  in_first <- seq_along(ranks) <= sizes[1]
  exact <- switch(options[["distribution"]],
    exact = TRUE,
    r = max(sizes) < 50 && !anyDuplicated(ranks),
    FALSE
  )
  variance <- prod(sizes) * stats::var(ranks) / sum(sizes)
  excess <- sum(ranks[in_first]) - sizes[1] * mean(ranks)
  quantile <- if (exact) function(p) rank_sum_quantiles(p, ranks, in_first)
  c(
    hodges_lehmann(pair_sums(first, -second), variance, quantile, options[["confidence"]], noise),
    rank_sum = sum(ranks[in_first]),
    z_value = (excess - 0.5 * sign(excess) * isTRUE(options[["continuity"]])) / sqrt(variance),
    p_value = if (variance > 0) rank_sum_p(ranks, in_first, exact, options) else NA_real_
  )
}

rank_sum_p <- function(ranks, in_first, exact, options) {
  if (exact && anyDuplicated(ranks)) {
    return(coin_p(exact_rank_sum_test(ranks, in_first)))
  }
  corrected <- isTRUE(options[["continuity"]])
  stats::wilcox.test(ranks[in_first], ranks[!in_first], exact = exact, correct = corrected)$p.value
}

#' coin's statistic is the rank sum of the values that are `counted`.
exact_rank_sum_test <- function(ranks, counted) {
  rows <- data.frame(rank = ranks, arm = factor(counted, c(TRUE, FALSE)))
  coin::wilcox_test(rank ~ arm, rows, distribution = "exact")
}

#' The quantile of Mann and Whitney's U, rounded up, for the second arm and for the first.
#' They differ only with ties.
rank_sum_quantiles <- function(p, ranks, in_first) {
  sizes <- c(sum(in_first), sum(!in_first))
  if (!anyDuplicated(ranks)) {
    return(stats::qwilcox(p, sizes[1], sizes[2]))
  }
  excess <- if (stats::var(ranks) == 0) {
    0
  } else {
    vapply(list(!in_first, in_first), function(counted) {
      test <- exact_rank_sum_test(ranks, counted)
      # A chance of exactly p must not fall short of it by rounding.
      coin::qperm(test, p * (1 - 1e-10)) * sqrt(c(coin::variance(test)))
    }, 0)
  }
  ceiling(round(2 * excess + prod(sizes)) / 2)
}

coin_p <- function(test) min(as.numeric(coin::pvalue(test)), 1)

signed_rank_statistics <- function(x, null, noise, options) {
  shifts <- x[abs(x - null) > noise] - null
  size <- length(shifts)
  refuse_large_exact_test(size, options)
  signed <- sign(shifts) * tied_ranks(abs(shifts), noise)
  exact <- switch(options[["distribution"]],
    exact = TRUE,
    sas = size <= 20,
    r = size < 50 && size == length(x) && !anyDuplicated(abs(signed)),
    FALSE
  )
  n <- as.numeric(length(x))
  variance <- n * (n + 1) * (2 * n + 1) / 24
  quantile <- if (exact && n <= 200) function(p) stats::qsignrank(p, n)
  c(
    hodges_lehmann(pair_sums(x / 2), variance, quantile, options[["confidence"]], noise),
    n_nonzero = size,
    signed_rank = if (size) sum(signed) / 2 else NA_real_,
    p_value = if (size) signed_rank_p(signed, exact, options) else NA_real_,
    p_sign = if (size) stats::binom.test(sum(signed > 0), size)$p.value else NA_real_
  )
}

signed_rank_p <- function(signed, exact, options) {
  if (exact && anyDuplicated(abs(signed))) {
    rows <- data.frame(signed = signed, zero = 0)
    coin_p(coin::wilcoxsign_test(signed ~ zero, rows, distribution = "exact"))
  } else if (!exact && options[["distribution"]] == "sas") {
    df <- length(signed) - 1
    statistic <- sum(signed) / 2
    t_value <- statistic * sqrt(df / max(length(signed) * sum(signed^2) / 4 - statistic^2, 0))
    2 * stats::pt(-abs(t_value), df)
  } else {
    stats::wilcox.test(signed, exact = exact, correct = isTRUE(options[["continuity"]]))$p.value
  }
}
