# Method `t_test`, by stats::t.test: docs/methods/simple-tests.md.

output_t_test <- function(data, options) {
  samples <- read_samples(data, options)
  confidence <- confidence_of(data, options)
  on_logs <- isTRUE(options[["log"]])
  null <- c(if (on_logs) log(c(options[["null_value"]], 1)) else options[["null_value"]], 0)[1]
  left_out <- if (!tests_one_sample(data, options)) c("t_value", "p_value")
  tables <- list(sample_table("means", samples, data$treatment, function(x) {
    statistics <- one_sample_t(x, null, confidence, samples$noise)
    statistics[setdiff(names(statistics), left_out)]
  }, "stats::t.test"))
  pairs <- if (length(samples$arms) > 1) arm_pairs(data$treatment, options[["contrasts"]])
  if (!is.null(pairs)) tables[[2]] <- mean_differences(samples, pairs, confidence, options)
  compared <- if (is.null(data$treatment)) 1 else if (!is.null(pairs)) 2
  se <- if (length(compared)) tables[[compared]]$frame[["se"]]
  if (on_logs) tables <- lapply(tables, geometric_table)
  c(
    tables,
    margin_tests(if (length(compared)) tables[[compared]], options, ratio = on_logs, se = se),
    if (!is.null(pairs) && !isTRUE(options[["paired"]])) list(variance_tests(samples, pairs))
  )
}

mean_differences <- function(samples, pairs, confidence, options) {
  frame <- contrast_frame(samples, pairs, function(first, second) {
    if (isTRUE(options[["paired"]])) {
      statistics <- one_sample_t(first - second, 0, confidence, samples$noise)
      statistics[names(statistics) != "sd"]
    } else {
      two_sample_t(first, second, options[["variance"]] == "pooled", confidence, samples$noise)
    }
  })
  result_table("differences", "contrast", frame, "stats::t.test")
}

#' The SD, which is 0 where the values differ only by rounding.
spread_of <- function(x, noise) {
  spread <- stats::sd(x)
  if (is_met(spread <= noise)) 0 else spread
}

t_statistics <- function(test) {
  if (is.null(test)) {
    return(not_estimable("se", "df", "lower", "upper", "t_value", "p_value"))
  }
  c(
    se = test$stderr, df = test$parameter[[1]], lower = test$conf.int[1], upper = test$conf.int[2],
    t_value = test$statistic[[1]], p_value = test$p.value
  )
}

one_sample_t <- function(x, null, confidence, noise) {
  spread <- spread_of(x, noise)
  test <- if (is_met(spread > 0)) stats::t.test(x, mu = null, conf.level = confidence)
  c(n = length(x), estimate = mean(x), sd = spread, t_statistics(test))
}

two_sample_t <- function(first, second, pooled, confidence, noise) {
  arms <- list(first, second)
  varies <- is_met(vapply(arms, spread_of, 0, noise) > 0)
  arms[!varies] <- lapply(arms[!varies], function(x) rep(mean(x), length(x)))
  test <- if (any(varies) && min(lengths(arms)) >= (if (pooled) 1 else 2)) {
    stats::t.test(arms[[1]], arms[[2]], var.equal = pooled, conf.level = confidence)
  }
  c(estimate = mean(first) - mean(second), t_statistics(test))
}

#' A table of means of logs, transformed back.
geometric_table <- function(table) {
  name <- c(means = "geometric_means", differences = "ratios")[[table$name]]
  frame <- table$frame
  frame <- with_columns(frame, lapply(frame[c("estimate", "lower", "upper")], exp))
  if ("sd" %in% names(frame)) frame$geocv <- 100 * sqrt(expm1(frame[["sd"]]^2))
  frame <- take_columns(frame, setdiff(names(frame), c("sd", "se")))
  result_table(name, table$keys, frame, table$source)
}

#' SAS's folded F. var.test() doubles the smaller tail, which with unequal df can be the lower one.
variance_tests <- function(samples, pairs) {
  frame <- contrast_frame(samples, pairs, function(first, second) {
    variances <- c(spread_of(first, samples$noise), spread_of(second, samples$noise))^2
    if (!all(is_met(variances > 0))) {
      return(not_estimable("f_value", "num_df", "df", "p_value"))
    }
    swapped <- diff(variances) > 1e-10 * max(variances)
    test <- if (swapped) stats::var.test(second, first) else stats::var.test(first, second)
    f_value <- test$statistic[[1]]
    df <- unname(test$parameter)
    upper_tail <- stats::pf(f_value, df[1], df[2], lower.tail = FALSE)
    c(f_value = f_value, num_df = df[1], df = df[2], p_value = min(2 * upper_tail, 1))
  })
  frame <- new_frame(c(list(test = "folded-f"), frame))
  result_table("tests", c("test", "contrast"), frame, c("stats::var.test", "stats::pf"))
}
