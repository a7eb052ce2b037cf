# Steps that compute columns, and that combine or reshape datasets.

step_compute <- function(frame, options, context) compute_columns(frame, options[["columns"]])

compute_columns <- function(frame, trees) {
  for (name in names(trees)) {
    frame <- with_column(frame, name, as_stored(evaluate(trees[[name]], frame)))
  }
  frame
}

step_filter <- function(frame, options, context) rows_where(frame, options[["where"]])

step_keep <- function(frame, options, context) take_columns(frame, unique(options[["columns"]]))

step_rename <- function(frame, options, context) {
  others <- take_columns(frame, setdiff(names(frame), as.character(options[["columns"]])))
  with_columns(others, renamed_columns(frame, options[["columns"]]))
}

#' The columns of a list of names, or of a mapping from new names to old.
renamed_columns <- function(frame, columns) {
  taken <- take_columns(frame, columns)
  if (!is.null(names(columns))) names(taken) <- names(columns)
  taken
}

step_join <- function(frame, options, context) {
  by <- as.character(options[["by"]])
  other <- rows_where(context$dataset(options[["dataset"]]), options[["where"]])
  has_key <- Reduce(`&`, lapply(take_columns(other, by), Negate(is.na)), rep(TRUE, nrow(other)))
  other <- take_rows(other, has_key)
  if (!isTRUE(options[["many"]])) {
    refuse_duplicates(other, by, sprintf(
      "Narrow %s with `where`, add to `by`, or set `many: true`.", options[["dataset"]]
    ))
  }
  index <- shared_index(frame, other, by)
  pairs <- matching_pairs(index$left, index$right)
  unmatched <- !index$left %in% index$right
  refuse_unmatched(
    frame, unmatched, c(context$subject, by), options,
    "The other dataset has no row for %s. Check `by` and `where`"
  )
  alone <- if (options[["how"]] == "left") which(unmatched)
  left <- c(pairs$left, alone)
  right <- c(pairs$right, rep(NA, length(alone)))
  in_order <- order(left, method = "radix")
  with_columns(
    take_rows(frame, left[in_order]),
    take_rows(renamed_columns(other, options[["columns"]]), right[in_order])
  )
}

step_append <- function(frame, options, context) {
  stack_frames(list(frame, rows_where(context$dataset(options[["dataset"]]), options[["where"]])))
}

step_pivot_longer <- function(frame, options, context) {
  columns <- as.character(options[["columns"]])
  values <- stack_values(take_columns(frame, columns))
  kept <- !(isTRUE(options[["drop_missing"]]) & is.na(values))
  others <- take_columns(frame, setdiff(names(frame), columns))
  long <- take_rows(others, rep(seq_len(nrow(frame)), length(columns))[kept])
  long <- with_column(long, options[["names_to"]], rep(columns, each = nrow(frame))[kept])
  with_column(long, options[["values_to"]], values[kept])
}

step_pivot_wider <- function(frame, options, context) {
  by <- as.character(options[["by"]])
  from <- options[["names_from"]]
  listed <- take_rows(frame, as_text(frame[[from]]) %in% options[["names"]])
  refuse_duplicates(listed, union(by, from), "Filter the rows first, or add to `by`.")
  group <- group_index(listed, by)
  groups <- seq_len(max(group, 0L))
  name <- factor(as_text(listed[[from]]), unique(options[["names"]]))
  columns <- lapply(split(seq_along(group), name), function(rows) {
    listed[[options[["values_from"]]]][rows[match(groups, group[rows])]]
  })
  with_columns(take_rows(take_columns(listed, by), match(groups, group)), columns)
}

step_categorize <- function(frame, options, context) {
  values <- frame[[options[["variable"]]]]
  category <- rep(NA_character_, nrow(frame))
  for (label in names(options[["categories"]])) {
    category[is.na(category) & in_interval(values, options[["categories"]][[label]])] <- label
  }
  refuse_unmatched(
    frame, is.na(category) & !is.na(values), c(context$subject, options[["variable"]]), options,
    "No category holds the value of %s. Widen a category"
  )
  with_column(frame, options[["into"]], category)
}

in_interval <- function(values, interval) {
  inside <- !is.na(values)
  if (!is.null(interval[["lower"]])) {
    above <- if (interval[["lower_closed"]]) ">=" else ">"
    inside <- inside & compares(values, above, interval[["lower"]])
  }
  if (!is.null(interval[["upper"]])) {
    below <- if (interval[["upper_closed"]]) "<=" else "<"
    inside <- inside & compares(values, below, interval[["upper"]])
  }
  inside
}
