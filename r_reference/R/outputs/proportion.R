# Response rates and their differences: docs/methods/categorical.md.

traits_proportion <- function(options) {
  c("runs without rows", if (options[["missing"]] == "non-responder") "counts the population")
}

output_proportion <- function(data, options) {
  options$confidence <- confidence_of(data, options)
  response <- options[["response"]]
  if (is.character(response[["op"]])) {
    return(proportion_tables(data, response, options))
  }
  tables <- lapply(response, proportion_tables, data = data, options = options)
  lapply(seq_along(tables[[1]]), function(i) {
    frames <- Map(function(label, parts) {
      new_frame(c(list(response = label), parts[[i]]$frame), nrow(parts[[i]]$frame))
    }, names(tables), tables)
    first <- tables[[1]][[i]]
    sources <- unlist(lapply(tables, function(parts) parts[[i]]$source))
    result_table(first$name, c("response", first$keys), stack_frames(unname(frames)), sources)
  })
}

proportion_tables <- function(data, response, options) {
  counted <- counted_subjects(data, options)
  subjects <- counted$subjects
  arms <- as.character(data$treatment[["levels"]])
  arm <- if (length(arms)) match(subjects[[data$treatment[["variable"]]]], arms) else 1
  arm <- factor(rep_len(arm, nrow(subjects)), seq_len(max(1, length(arms))))
  stratum <- stratum_of_subjects(subjects, data, as.character(options[["strata"]]))
  counts <- table(arm, factor(counted$meets(response), c(TRUE, FALSE)), stratum)
  counts <- array(as.numeric(counts), dim(counts))
  pairs <- if (length(arms) > 1) arm_pairs(data$treatment, options[["contrasts"]])
  ids <- split(subjects[[data$subject]], arm)
  responds <- split(counted$meets(response), arm)
  comparisons <- if (!is.null(options[["paired_with"]])) {
    seconds <- split(counted$meets(options[["paired_with"]]), arm)
    c(list(within_arm_table(responds, seconds, arms, options)), margin_tests(NULL, options))
  } else if (is.null(pairs)) {
    margin_tests(NULL, options)
  } else if (isTRUE(options[["paired"]])) {
    paired_arm_tables(ids, responds, arms, pairs, options)
  } else {
    independent_arm_tables(counts, arms, pairs, options)
  }
  c(
    list(arm_proportion_table(counts, arms, options)), comparisons,
    if (!is.null(options[["null_value"]])) list(binomial_test_table(counts, arms, options))
  )
}

#' The `subjects` in the denominators, with their arm. `meets(condition)` says of each whether any
#' of their assessed rows meets it or, with `responds: all`, whether all do.
counted_subjects <- function(data, options) {
  assessed <- rows_where(data$rows, options[["observed"]])
  keys <- c(data$subject, data$treatment[["variable"]])
  counted <- if (identical(options[["missing"]], "non-responder")) data$subjects else assessed
  counted <- distinct_rows(take_columns(counted, keys))
  counted <- take_rows(counted, !is.na(counted[[data$subject]]))
  index <- shared_index(counted, assessed, keys)
  meets <- function(condition) {
    met <- holds(condition, assessed)
    spoiled <- if (identical(options[["responds"]], "all")) index$right[!met]
    index$left %in% setdiff(index$right[met], spoiled)
  }
  list(subjects = counted, meets = meets)
}

#' Numbers the strata. Values come from the population if it has the column, or else from the rows.
stratum_of_subjects <- function(subjects, data, strata) {
  ids <- subjects[[data$subject]]
  values <- lapply(strata, function(column) {
    if (column %in% names(data$subjects)) data$rows <- data$subjects
    found <- subject_level_values(data, column, ids)
    unclear <- is.na(found$values) | found$varies
    if (any(unclear)) {
      refuse("missing-covariate", sprintf(
        "Every subject needs one value of the stratum %s, and these have none or several: %s.",
        column, name_values(ids[unclear])
      ))
    }
    found$values
  })
  combination_index(values, nrow(subjects))
}

arm_proportion_table <- function(counts, arms, options) {
  x <- rowSums(counts[, 1, , drop = FALSE])
  n <- rowSums(counts)
  limits <- vapply(seq_along(n), function(i) {
    proportion_limits(x[i], n[i], options[["interval"]], options[["confidence"]])
  }, numeric(2))
  p <- finite_or_missing(x / n)
  keys <- if (length(arms)) list(arm = arms)
  source <- fill_missing(unname(proportion_sources[options[["interval"]]]), own_r)
  result_table("proportions", names(keys), new_frame(c(keys, list(
    n = x, denominator = n, estimate = p, se = sqrt(p * (1 - p) / n),
    lower = limits[1, ], upper = limits[2, ]
  ))), source)
}

binomial_test_table <- function(counts, arms, options) {
  frame <- stack_frames(lapply(seq_len(nrow(counts)), function(i) {
    tests <- binomial_tests(sum(counts[i, 1, ]), sum(counts[i, , ]), options[["null_value"]])
    new_frame(c(tests[1], if (length(arms)) list(arm = arms[i]), tests[-1]))
  }))
  source <- c("stats::prop.test", "stats::binom.test", own_r)
  result_table("binomial_tests", c("test", if (length(arms)) "arm"), frame, source)
}

within_arm_table <- function(firsts, seconds, arms, options) {
  rows <- lapply(Map(paired_counts, firsts, seconds), paired_difference, options)
  keys <- c(list(test = "mcnemar"), if (length(arms)) list(arm = arms))
  sourced_table("paired_differences", keys, rows)
}

#' `ids` and `responds` have a vector for each of `arms`.
paired_arm_tables <- function(ids, responds, arms, pairs, options) {
  counts <- Map(function(first, second) {
    both <- intersect(ids[[first]], ids[[second]])
    of_arm <- function(arm) responds[[arm]][match(both, ids[[arm]])]
    paired_counts(of_arm(first), of_arm(second))
  }, match(pairs$first, arms), match(pairs$second, arms))
  rows <- lapply(counts, paired_difference, options)
  table <- sourced_table("differences", pairs["contrast"], rows)
  c(list(table), proportion_margin_tests(table, counts, rows, paired_margin_statistic, options))
}

independent_arm_tables <- function(counts, arms, pairs, options) {
  has_difference <- options[["difference"]] != "none"
  if (!has_difference && is.null(options[["ratio"]])) {
    return(margin_tests(NULL, options))
  }
  counts <- Map(function(label, first, second) {
    shared_strata(counts[match(c(first, second), arms), , , drop = FALSE], label)
  }, pairs$contrast, pairs$first, pairs$second)
  tables <- list()
  if (has_difference) {
    rows <- lapply(counts, risk_difference, options)
    tables <- list(sourced_table("differences", pairs["contrast"], rows))
    statistic <- difference_margin_statistic
  }
  if (!is.null(options[["ratio"]])) {
    rows <- lapply(counts, risk_ratio, options[["ratio"]], options[["confidence"]])
    keys <- list(measure = "relative-risk", contrast = pairs$contrast)
    tables <- c(tables, list(sourced_table("ratios", keys, rows)))
    statistic <- ratio_margin_statistic
  }
  c(tables, proportion_margin_tests(tables[[length(tables)]], counts, rows, statistic, options))
}

#' The strata of two arms' counts that hold both.
shared_strata <- function(counts, label) {
  arms_present <- colSums(arm_sizes(counts) > 0)
  if (dim(counts)[3] > 1 && any(arms_present == 1)) {
    warning(sprintf(
      "%s: strata that lack one of the arms add nothing: there are %d.",
      label, sum(arms_present == 1)
    ), call. = FALSE)
  }
  counts[, , arms_present == 2, drop = FALSE]
}

proportion_margin_tests <- function(table, counts, rows, statistic, options) {
  margin_tests(table, options, score = function(margin) {
    unlist(Map(function(one, row) statistic(one, row, margin, options), counts, rows))
  })
}
