# Method `summary`: descriptive statistics of numeric columns, and one-way ANOVA across arms.

default_statistics <- c("n", "missing", "mean", "sd", "se", "median", "q1", "q3", "min", "max")

traits_summary <- function(options) {
  c("grouped", if (counts_missing_subjects(options)) "counts the population")
}

output_summary <- function(data, options) {
  if (is.null(options[["confidence"]])) options[["confidence"]] <- 1 - data$alpha
  variables <- as.character(options[["variables"]])
  refuse_repeated_values(data, options, different = FALSE)
  population <- if (counts_missing_subjects(options)) {
    sizes <- population_denominators(data, table_layout(data), options[["total"]])
    list(subject = data$rows[[data$subject]], sizes = as.vector(sizes))
  }
  tables <- list(
    summary_table(data$rows, variables, data$by, data$treatment, options, population = population)
  )
  if (identical(options[["test"]], "anova")) tables <- c(tables, list(anova_table(data, variables)))
  tables
}

#' The table of `summary`, for any method that describes its rows. Of `options` it reads
#' `statistics`, `percentiles`, `quantiles`, `confidence` and `total`, all optional. With
#' `population`, each row's `subject` and the `sizes` of each group's arms, `missing` is subjects.
summary_table <- function(rows, variables, by = character(), treatment = NULL, options = list(),
                          name = "summary", population = NULL) {
  settings <- utils::modifyList(
    list(statistics = default_statistics, quantiles = "sas", confidence = 0.95),
    Filter(Negate(is.null), options)
  )
  groups <- row_groups(rows, by)
  arms <- arm_membership(rows, treatment, settings[["total"]])
  cell <- (groups$index[arms$row] - 1L) * arms$count + arms$arm
  size <- groups$count * arms$count
  frames <- lapply(variables, function(variable) {
    statistics <- describe_groups(
      rows[[variable]][arms$row], cell, size,
      settings[["statistics"]], settings[["quantiles"]], settings[["confidence"]],
      percentiles = settings[["percentiles"]]
    )
    if (!is.null(population) && !is.null(statistics[["missing"]])) {
      with_value <- replace(population$subject, is.na(rows[[variable]]), NA)[arms$row]
      statistics$missing <- population$sizes - count_distinct(with_value, cell, size)
    }
    frame <- arm_frame(with_column(groups$keys, "variable", variable), arms, statistics)
    take_rows(frame, (if (is.null(population)) tabulate(cell, size) else population$sizes) > 0)
  })
  stacked_table(name, by, c("variable", arm_key(arms)), frames, summary_sources(settings))
}

#' The functions behind the statistics asked for. Counts of values have none to name.
summary_sources <- function(settings) {
  sources <- c(
    sum = "base::sum", mean = "base::mean", sd = "stats::sd", se = "stats::sd",
    median = "stats::median", q1 = "stats::quantile", q3 = "stats::quantile",
    min = "base::min", max = "base::max", lower = "stats::t.test", upper = "stats::t.test"
  )
  asked <- setdiff(as.character(settings[["statistics"]]), c("n", "missing"))
  found <- c(sources[asked], if (length(settings[["percentiles"]])) "stats::quantile")
  if (length(found)) replace(found, is.na(found), own_r) else own_r
}

#' A vector for each statistic, with a value for each of the groups 1 to `count`.
#' geocv is 100 sqrt(exp(variance of logs) - 1).
describe_groups <- function(values, group, count, statistics = default_statistics,
                            quantiles = "sas", confidence = 0.95, percentiles = NULL) {
  samples <- group_samples(as.numeric(values), group, count)
  n <- lengths(samples)
  each <- function(f) of_samples(samples, f)
  of_logs <- function(f) each(function(x) if (all(x > 0)) f(log(x)) else NA_real_)
  percentile <- function(percent) each(function(x) sample_percentiles(x, percent, quantiles))
  describe <- function(statistic) {
    switch(statistic,
      n = n,
      missing = tabulate(group, count) - n,
      sum = each(sum),
      mean = each(mean),
      sd = each(stats::sd),
      se = each(stats::sd) / sqrt(n),
      cv = each(coefficient_of_variation),
      lower = each(function(x) mean_limits(x, confidence)[1]),
      upper = each(function(x) mean_limits(x, confidence)[2]),
      geomean = exp(of_logs(mean)),
      geocv = 100 * sqrt(expm1(of_logs(stats::var))),
      min = each(min),
      q1 = percentile(25),
      median = each(stats::median),
      q3 = percentile(75),
      max = each(max),
      whisker_low = each(function(x) min(within_fences(x, quantiles))),
      whisker_high = each(function(x) max(within_fences(x, quantiles))),
      stop("Unknown statistic: ", statistic)
    )
  }
  statistics <- as.character(statistics)
  percentiles <- as.numeric(percentiles)
  results <- c(lapply(statistics, describe), lapply(percentiles, percentile))
  names(results) <- c(statistics, sprintf("p%s", as_text(percentiles)))
  lapply(results, finite_or_missing)
}

#' The t limits of a mean. The first value is taken from all, because t.test() stops if they
#' vary little beside their mean.
mean_limits <- function(x, confidence) {
  if (length(x) < 2 || !all(is.finite(x))) {
    return(c(NA_real_, NA_real_))
  }
  if (all(x == x[1])) x[1:2] else x[1] + stats::t.test(x - x[1], conf.level = confidence)$conf.int
}

#' Hyndman and Fan's (1996) type 2 for "sas", and their type 7 for "r".
#' Type 2 is the mean of two neighbours where np is whole, but in binary 100 * 0.07 is not, and
#' quantile() then takes one of them. So it is read just either side of p.
sample_percentiles <- function(x, percents, quantiles) {
  if (quantiles == "r") {
    return(stats::quantile(x, percents / 100, type = 7, names = FALSE))
  }
  sides <- pmin(pmax(rep(percents / 100, each = 2) + c(-1e-12, 1e-12), 0), 1)
  colMeans(matrix(stats::quantile(x, sides, type = 2, names = FALSE), nrow = 2))
}

#' Missing where the mean is zero but for rounding, as that of 0.1, 0.2 and -0.3 is.
coefficient_of_variation <- function(x) {
  if (isTRUE(abs(mean(x)) > 1e-10 * max(abs(x)))) 100 * stats::sd(x) / mean(x) else NA_real_
}

#' The values within 1.5 interquartile ranges of the quartiles (Tukey, 1977).
within_fences <- function(x, quantiles) {
  quartiles <- sample_percentiles(x, c(25, 75), quantiles)
  x[compares(pmax(quartiles[1] - x, x - quartiles[2]), "<=", 1.5 * diff(quartiles))]
}

anova_table <- function(data, variables) {
  layout <- table_layout(data)
  positions <- split(seq_len(nrow(data$rows)), layout$groups$index)
  frames <- lapply(variables, function(variable) {
    values <- as.numeric(data$rows[[variable]])
    tests <- vapply(positions, function(i) one_way_anova(values[i], layout$arms$arm[i]), numeric(4))
    with_columns(with_column(layout$groups$keys, "variable", variable), as.data.frame(t(tests)))
  })
  stacked_table("tests", data$by, "variable", frames, "stats::anova on stats::lm")
}

#' The F test of equal means. lm() allows an arm with one value, which oneway.test() does not.
one_way_anova <- function(values, arm) {
  test <- c(f_value = NA_real_, num_df = NA_real_, df = NA_real_, p_value = NA_real_)
  used <- order(arm, values, na.last = NA, method = "radix")
  values <- values[used]
  arm <- factor(arm[used])
  varies <- isTRUE(sum((values - stats::ave(values, arm))^2) > 1e-20 * sum(values^2))
  if (nlevels(arm) > 1 && varies) {
    # Centred, so that a large common level costs the fit no digits.
    fit <- stats::lm(y ~ arm, list(y = values - mean(values), arm = arm))
    table <- stats::anova(fit)
    test[] <- c(table[["F value"]][1], table[["Df"]], table[["Pr(>F)"]][1])
  }
  test
}
