# Cross-classifications and the 2 x 2 ratios that `association` and `cmh` share.

#' A column as a `factor` of the levels that have rows, with each level's table score.
classify <- function(values, levels, column) {
  if (!length(levels)) levels <- unique(as_text(sorted_values(values)))
  index <- level_index(values, as.character(levels), column)
  kept <- sort(unique(index))
  list(
    factor = factor(index, kept),
    scores = if (is.numeric(values)) values[match(kept, index)] else seq_along(kept)
  )
}

#' The classifications `row` and `column` of the complete rows, each row's `stratum`, and
#' whether the table `varies` both ways.
cross_classify <- function(data, options) {
  arm <- data$treatment[["variable"]]
  across <- if (is.null(options[["rows"]])) arm else options[["rows"]]
  variable <- options[["variable"]]
  strata <- as.character(options[["strata"]])
  columns <- take_columns(data$rows, unique(c(across, variable, strata)))
  rows <- take_rows(data$rows, stats::complete.cases(columns))
  refuse_repeated_subjects(rows, data$subject)
  row_levels <- options[["row_levels"]]
  if (!length(row_levels) && identical(across, arm)) row_levels <- data$treatment[["levels"]]
  cross <- list(
    row = classify(rows[[across]], row_levels, across),
    column = classify(rows[[variable]], options[["levels"]], variable),
    stratum = group_index(rows, strata)
  )
  cross$varies <- nlevels(cross$row$factor) > 1 && nlevels(cross$column$factor) > 1
  if (!cross$varies) {
    warning(across, " and ", variable, " need two or more values each to be tested.", call. = FALSE)
  }
  cross
}

#' Counts by row, column and stratum, as doubles, since products of integers overflow.
cross_counts <- function(cross) {
  counts <- table(cross$row$factor, cross$column$factor, cross$stratum)
  array(as.numeric(counts), dim(counts))
}

row_scores <- function(classification) classification$scores[as.integer(classification$factor)]

#' A table from named vectors of statistics, with their names as the key.
keyed_table <- function(name, key, rows, source = own_r) {
  frames <- Map(function(label, values) {
    new_frame(c(stats::setNames(list(label), key), as.list(values)))
  }, names(rows), rows)
  result_table(name, key, stack_frames(unname(frames)), source)
}

#' A table from its key columns, and a vector of statistics with a `source` for each row.
sourced_table <- function(name, keys, rows) {
  statistics <- stack_frames(lapply(unname(rows), function(values) new_frame(as.list(values))))
  sources <- unlist(lapply(rows, attr, "source"))
  result_table(name, names(keys), new_frame(c(keys, statistics)), sources)
}

chi_square_test <- function(chi_square, df) {
  if (!is.finite(chi_square) || df < 1) chi_square <- df <- NA_real_
  p_value <- stats::pchisq(chi_square, df, lower.tail = FALSE)
  c(chi_square = unname(chi_square), df = unname(df), p_value = unname(p_value))
}

#' The table `tests`, with nothing estimable.
untested_table <- function(tests) {
  keyed_table("tests", "test", lapply(stats::setNames(nm = tests), function(test) {
    chi_square_test(NA_real_, 0)
  }))
}

two_sided_z <- function(confidence) stats::qnorm((1 - confidence) / 2, lower.tail = FALSE)

#' Estimates with their normal limits and p-values. With an SE of 0 there is no p-value.
wald_frame <- function(estimate, se, confidence) {
  margin <- two_sided_z(confidence) * se
  new_frame(list(
    estimate = estimate, se = se, lower = estimate - margin, upper = estimate + margin,
    p_value = 2 * stats::pnorm(-abs(finite_or_missing(estimate / se)))
  ))
}

#' Marks `values` as computed by the sources in `...`, where that depends on the data.
from_source <- function(values, ...) structure(values, source = c(...))

#' A ratio and its limits, which are estimable only if it is positive and finite.
ratio_with_limits <- function(estimate, limits) {
  if (!is.finite(estimate) || estimate == 0) limits <- c(NA_real_, NA_real_)
  c(estimate = finite_or_missing(unname(estimate)), lower = limits[[1]], upper = limits[[2]])
}

wald_ratio <- function(estimate, log_variance, confidence) {
  margin <- two_sided_z(confidence) * sqrt(log_variance)
  ratio_with_limits(estimate, estimate * exp(c(-margin, margin)))
}

#' For each measure, a function of a 2 x 2 table that gives the ratio and the variance of its log.
ratio_measures <- function() {
  relative_risk <- function(counts, column) {
    risks <- counts[, column] / rowSums(counts)
    c(risks[[1]] / risks[[2]], sum((1 - risks) / counts[, column]))
  }
  list(
    "odds-ratio" = function(n) c(n[1, 1] * n[2, 2] / (n[1, 2] * n[2, 1]), sum(1 / n)),
    "relative-risk" = function(n) relative_risk(n, 1),
    "relative-risk-2" = function(n) relative_risk(n, 2)
  )
}

#' One element a subject, as cicalc takes them, from counts by group, outcome and stratum.
#' The first outcome is the event.
subject_vectors <- function(counts) {
  cell <- arrayInd(rep(seq_along(counts), counts), dim(counts))
  list(x = cell[, 2] == 1, by = factor(cell[, 1]), strata = factor(cell[, 3]))
}

#' Where a falling function crosses zero, to the last digit; an end of the range if it does not.
#' Unlike `uniroot`, bisection does not mind infinite values at the ends, and takes vectors.
falling_root <- function(f, lower, upper) {
  upper <- rep_len(upper, length(lower))
  for (i in 1:62) {
    middle <- (lower + upper) / 2
    if (all(middle == lower | middle == upper)) break
    is_above <- f(middle) > 0
    lower[is_above] <- middle[is_above]
    upper[!is_above] <- middle[!is_above]
  }
  middle
}
