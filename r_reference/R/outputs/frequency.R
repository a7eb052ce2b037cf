# Method `frequency`: counts and percentages of each level, with a test across arms.

traits_frequency <- function(options) {
  c("grouped", if (options[["denominator"]] == "population") "counts the population")
}

output_frequency <- function(data, options) {
  refuse_repeated_values(data, options, different = TRUE)
  layout <- table_layout(data, options)
  counts <- lapply(options[["variables"]], count_levels, data, layout, options)
  frames <- lapply(counts, function(counted) {
    labels <- new_frame(counted[c("variable", "level")], length(counted$level))
    keys <- cross_frames(layout$groups$keys, labels)
    count_frame(keys, layout$arms, counted$n, counted$denominator)
  })
  keys <- c("variable", "level", arm_key(layout$arms))
  tables <- list(stacked_table("frequencies", data$by, keys, frames))
  if (!is.null(options[["test"]])) {
    tests <- lapply(counts, test_levels, layout, options[["test"]])
    source <- if (options[["test"]] == "fisher") "stats::fisher.test" else "stats::chisq.test"
    tables <- c(tables, list(stacked_table("tests", data$by, "variable", tests, source)))
  }
  tables
}

#' A variable's `level` labels, and each row's `index` among them.
frequency_levels <- function(values, variable, options) {
  levels <- options[["levels"]][[variable]]
  if (is.null(levels)) levels <- unique(as_text(sorted_values(values)))
  label <- options[["missing"]]
  levels <- c(setdiff(as.character(levels), label), label)
  text <- as_text(values)
  if (!is.null(label)) text[is.na(text)] <- label
  index <- rep(NA_integer_, length(text))
  index[!is.na(text)] <- level_index(text[!is.na(text)], levels, variable)
  list(level = levels, index = index)
}

#' `n` and `denominator`, with a column for each group and level.
count_levels <- function(variable, data, layout, options) {
  levels <- frequency_levels(data$rows[[variable]], variable, options)
  size <- length(levels$level)
  groups <- layout$groups
  unit <- if (options[["count"]] == "subjects") layout$subject
  count <- function(line, line_count) count_by_arm(layout$arms, line, line_count, unit)
  denominators <- switch(options[["denominator"]],
    "non-missing" = count(replace(groups$index, is.na(levels$index), NA), groups$count),
    all = count(groups$index, groups$count),
    population = population_denominators(data, layout, options[["total"]])
  )
  n <- count((groups$index - 1L) * size + levels$index, groups$count * size)
  if (counts_missing_subjects(options) && !is.null(options[["missing"]])) {
    at_other_levels <- count(replace(groups$index, levels$index == size, NA), groups$count)
    n[, seq_len(groups$count) * size] <- denominators - at_other_levels
  }
  list(
    variable = variable,
    level = levels$level,
    n = n,
    denominator = denominators[, rep(seq_len(groups$count), each = size), drop = FALSE]
  )
}

test_levels <- function(counted, layout, test) {
  size <- length(counted$level)
  tables <- lapply(seq_len(layout$groups$count), function(group) {
    counted$n[layout$arms$compared, (group - 1L) * size + seq_len(size), drop = FALSE]
  })
  statistics <- if (test == "fisher") {
    list(p_value = refusing_in(counted$variable, vapply(tables, fisher_exact_p, 0)))
  } else {
    as.data.frame(t(vapply(tables, pearson_test, numeric(3))))
  }
  with_columns(with_column(layout$groups$keys, "variable", counted$variable), statistics)
}
