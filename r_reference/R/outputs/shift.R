# Method `shift`: subjects by their category at baseline and afterwards.

traits_shift <- "grouped"

output_shift <- function(data, options) {
  layout <- table_layout(data, options)
  levels <- as.character(options[["levels"]])
  size <- length(levels)
  category <- shift_categories(data, c(options[["baseline"]], options[["value"]]), levels)
  count <- function(line, line_count) count_by_arm(layout$arms, line, line_count, layout$subject)

  group <- replace(layout$groups$index, is.na(category[[1]]), NA)
  start <- (group - 1L) * size + category[[1]]
  n <- count((start - 1L) * size + category[[2]], layout$groups$count * size^2)
  totals <- if (options[["denominator"]] == "baseline") {
    count(start, layout$groups$count * size)
  } else {
    count(group, layout$groups$count)
  }
  denominator <- totals[, rep(seq_len(ncol(totals)), each = ncol(n) / ncol(totals)), drop = FALSE]

  shifts <- cross_frames(new_frame(list(baseline = levels)), new_frame(list(value = levels)))
  lines <- cross_frames(layout$groups$keys, shifts)
  frame <- count_frame(lines, layout$arms, n, denominator)
  list(result_table("shifts", c(names(lines), arm_key(layout$arms)), frame))
}

#' For each of the two columns, the rows' places among `levels`; missing if a row lacks either.
shift_categories <- function(data, columns, levels) {
  complete <- !is.na(data$rows[[columns[1]]]) & !is.na(data$rows[[columns[2]]])
  rows <- take_rows(data$rows, complete)
  categories <- lapply(columns, function(column) {
    index <- level_index(rows[[column]], levels, column)
    replace(rep(NA_integer_, length(complete)), complete, index)
  })
  refuse_duplicates(
    rows, union(data$subject, data$by),
    "Narrow `where` to one row a subject, or add the visit and parameter to `by`."
  )
  categories
}
