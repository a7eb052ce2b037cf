# Method `rank_test`: docs/methods/simple-tests.md.

output_rank_test <- function(data, options) {
  samples <- read_samples(data, options)
  options$confidence <- confidence_of(data, options)
  independent <- !is.null(data$treatment) && !isTRUE(options[["paired"]])
  several <- length(samples$arms) > 1
  ranks <- tied_ranks(unlist(samples$arms, use.names = FALSE), samples$noise)
  arm <- factor(rep(names(samples$arms), lengths(samples$arms)), names(samples$arms))
  c(
    list(rank_table(samples, data$treatment, if (independent) split(ranks, arm))),
    if (tests_one_sample(data, options)) list(signed_rank_table(samples, data$treatment, options)),
    if (several) list(shift_table(samples, data$treatment, options)),
    if (several && independent) list(kruskal_wallis_table(ranks, arm))
  )
}

#' stats gives the normal p-values and the exact ones without ties, and coin those with ties.
#' Neither has SAS's t approximation or Moses's limits.
rank_sum_sources <- function(options) {
  c("stats::wilcox.test", if (options[["distribution"]] == "exact") "coin::wilcox_test", own_r)
}

signed_rank_sources <- function(options) {
  with_ties <- if (options[["distribution"]] %in% c("exact", "sas")) "coin::wilcoxsign_test"
  c("stats::wilcox.test", with_ties, "stats::binom.test", own_r)
}

rank_table <- function(samples, treatment, ranks) {
  describe <- function(x) c(n = length(x), median = stats::median(x))
  source <- c("stats::median", if (!is.null(ranks)) "base::rank")
  table <- sample_table("ranks", samples, treatment, describe, source)
  if (!is.null(ranks)) {
    table$frame <- with_columns(table$frame, list(
      rank_sum = of_samples(ranks, sum), mean_rank = of_samples(ranks, mean)
    ))
  }
  table
}

signed_rank_table <- function(samples, treatment, options) {
  null <- c(options[["null_value"]], 0)[1]
  describe <- function(x) signed_rank_statistics(x, null, samples$noise, options)
  sample_table("signed_ranks", samples, treatment, describe, signed_rank_sources(options))
}

shift_table <- function(samples, treatment, options) {
  paired <- isTRUE(options[["paired"]])
  pairs <- arm_pairs(treatment, options[["contrasts"]])
  frame <- contrast_frame(samples, pairs, function(first, second) {
    if (paired) {
      c(n = length(first), signed_rank_statistics(first - second, 0, samples$noise, options))
    } else {
      rank_sum_statistics(first, second, samples$noise, options)
    }
  })
  source <- if (paired) signed_rank_sources(options) else rank_sum_sources(options)
  result_table("differences", "contrast", frame, source)
}

kruskal_wallis_table <- function(ranks, arm) {
  statistics <- not_estimable("chi_square", "df", "p_value")
  if (length(unique(arm)) > 1 && length(unique(ranks)) > 1) {
    test <- stats::kruskal.test(ranks, droplevels(arm))
    statistics[] <- c(test$statistic, test$parameter, test$p.value)
  }
  frame <- new_frame(c(list(test = "kruskal-wallis"), as.list(statistics)))
  result_table("tests", "test", frame, "stats::kruskal.test")
}
