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

#' `groups` and `arms` of a selection, with each row's `subject` as a number.
table_layout <- function(data, total) {
  ids <- if (!is.null(data$subject)) data$rows[[data$subject]]
  list(
    groups = row_groups(data$rows, data$by),
    arms = arm_membership(data$rows, data$treatment, total),
    subject = if (is.null(ids)) seq_len(nrow(data$rows)) else match(ids, ids)
  )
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

count_statistics <- function(n, denominator) {
  list(n = n, denominator = denominator, percent = finite_or_missing(100 * n / denominator))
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
