# What the descriptive methods share: rows laid out by `by` group and arm.
# Counts are matrices with a row for each arm and a column for each line of the table.

#' The arms of a table, and which rows of a frame are in each. With `total`, every row is listed
#' twice. `compared` are the plan's arms. Without a treatment there is one arm, with no label.
arm_membership <- function(frame, treatment, total) {
  row <- seq_len(nrow(frame))
  if (is.null(treatment)) {
    return(list(row = row, arm = rep(1L, length(row)), labels = NULL, count = 1L, compared = 1L))
  }
  labels <- as.character(treatment[["levels"]])
  arm <- match(as_text(frame[[treatment[["variable"]]]]), labels)
  compared <- seq_along(labels)
  if (isTRUE(total)) {
    labels <- c(labels, "Total")
    arm <- c(arm, rep(length(labels), length(row)))
    row <- c(row, row)
  }
  list(row = row, arm = arm, labels = labels, count = length(labels), compared = compared)
}

#' `groups` and `arms` of a selection, with each row's `subject` as a number. Of `options` it reads
#' `total` and `empty_groups`.
table_layout <- function(data, options = list()) {
  ids <- if (!is.null(data$subject)) data$rows[[data$subject]]
  shows_empty <- identical(options[["empty_groups"]], "show")
  list(
    groups = if (shows_empty) population_groups(data) else row_groups(data$rows, data$by),
    arms = arm_membership(data$rows, data$treatment, options[["total"]]),
    subject = if (is.null(ids)) seq_len(nrow(data$rows)) else match(ids, ids)
  )
}

#' As `row_groups`, but with every group that the population has subjects for.
population_groups <- function(data) {
  shared <- intersect(data$by, names(data$subjects))
  keys <- cross_frames(
    row_groups(data$subjects, shared)$keys, row_groups(data$rows, setdiff(data$by, shared))$keys
  )
  groups <- row_groups(keys, data$by)
  replace(groups, "index", list(match_rows(data$rows, groups$keys, data$by)))
}

#' Counts rows, or the distinct values of `unit`, by arm and line. `line` has a value for each row
#' of the frame, missing for a row that is not counted.
count_by_arm <- function(arms, line, line_count, unit = NULL) {
  cell <- (line[arms$row] - 1L) * arms$count + arms$arm
  counted <- !is.na(cell)
  size <- line_count * arms$count
  counts <- if (is.null(unit)) {
    tabulate(cell[counted], size)
  } else {
    count_distinct(unit[arms$row][counted], cell[counted], size)
  }
  matrix(as.numeric(counts), nrow = arms$count)
}

#' The subjects of each arm and `by` group, narrowed by the `by` columns that they have.
population_denominators <- function(data, layout, total) {
  subjects <- data$subjects
  index <- shared_index(subjects, layout$groups$keys, intersect(data$by, names(subjects)))
  arms <- arm_membership(subjects, data$treatment, total)
  sizes <- count_by_arm(arms, index$left, max(unlist(index), 1L), subjects[[data$subject]])
  sizes[, index$right, drop = FALSE]
}

#' A table's frame: each line's `keys` repeated for every arm, then the statistics.
arm_frame <- function(keys, arms, statistics) {
  keys <- take_rows(keys, rep(seq_len(nrow(keys)), each = arms$count))
  if (!is.null(arms$labels)) keys <- with_column(keys, "arm", rep_len(arms$labels, nrow(keys)))
  with_columns(keys, lapply(statistics, as.vector))
}

arm_key <- function(arms) if (!is.null(arms$labels)) "arm"

#' The frame of a table of counts. `more` are further statistics.
count_frame <- function(keys, arms, n, denominator, more = list()) {
  percent <- finite_or_missing(100 * n / denominator)
  frame <- arm_frame(keys, arms, c(list(n = n, denominator = denominator, percent = percent), more))
  if (any(n > denominator)) {
    cells <- take_rows(take_columns(frame, c(names(keys), arm_key(arms))), which(n > denominator))
    refuse("count-exceeds-denominator", sprintf(
      "The count is above its denominator for %s. Count subjects, or choose another `denominator`.",
      name_records(cells)
    ))
  }
  frame
}

counts_missing_subjects <- function(options) identical(options[["missing_counts"]], "subjects")

#' With `repeated_subjects: refuse`, refuses a subject who has two values of a variable in one group
#' and arm. With `different`, equal values count as one.
refuse_repeated_values <- function(data, options, different) {
  if (!identical(options[["repeated_subjects"]], "refuse")) {
    return()
  }
  keys <- unique(c(data$subject, data$by, data$treatment[["variable"]]))
  for (variable in options[["variables"]]) {
    rows <- take_rows(take_columns(data$rows, union(keys, variable)), !is.na(data$rows[[variable]]))
    if (different) rows <- distinct_rows(with_column(rows, variable, as_text(rows[[variable]])))
    refusing_in(variable, refuse_duplicates(
      rows, keys, "Narrow `where` to one row a subject, or add the visit and parameter to `by`."
    ))
  }
}

#' Every row of `outer` with every row of `inner`, the inner varying fastest.
cross_frames <- function(outer, inner) {
  with_columns(
    take_rows(outer, rep(seq_len(nrow(outer)), each = nrow(inner))),
    take_rows(inner, rep(seq_len(nrow(inner)), nrow(outer)))
  )
}

#' One table from a frame for each variable or criterion, shown `by` group first.
stacked_table <- function(name, by, keys, frames, source = own_r) {
  frame <- stack_frames(frames)
  frame <- take_rows(frame, order(group_index(frame, by), method = "radix"))
  result_table(name, c(by, keys), frame, source)
}
