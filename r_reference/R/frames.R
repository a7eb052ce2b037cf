# Data frames without the cost of row names, and sorting and grouping that no locale can change.

#' A data frame from a named list of columns. Columns of length one are repeated.
new_frame <- function(columns, size = if (length(columns)) max(lengths(columns)) else 0L) {
  force(size)
  columns <- lapply(columns, function(x) unname(if (length(x) == size) x else rep(x, size)))
  if (!length(columns)) names(columns) <- character()
  structure(columns, class = "data.frame", row.names = .set_row_names(size))
}

#' Rows by position or by a logical mask. A missing position gives a row of missing values.
take_rows <- function(frame, index) {
  if (is.logical(index)) index <- which(index)
  new_frame(lapply(frame, `[`, index), length(index))
}

take_columns <- function(frame, columns) {
  new_frame(as.list(frame)[as.character(columns)], nrow(frame))
}

#' Adds a named list of columns, replacing those of the same name.
with_columns <- function(frame, columns) {
  result <- as.list(frame)
  result[names(columns)] <- columns
  new_frame(result, nrow(frame))
}

with_column <- function(frame, name, value) {
  with_columns(frame, stats::setNames(list(value), name))
}

#' Joins vectors end to end. A vector with no values takes the type of the others.
stack_values <- function(values) {
  values <- common_type(values)
  typed_like(unlist(values, use.names = FALSE), values[[1]])
}

#' Appends frames. A column that one of them lacks is missing there.
stack_frames <- function(frames) {
  columns <- unique(unlist(lapply(frames, names)))
  stacked <- lapply(columns, function(column) {
    stack_values(lapply(frames, function(frame) {
      if (column %in% names(frame)) frame[[column]] else rep(NA_real_, nrow(frame))
    }))
  })
  new_frame(stats::setNames(stacked, columns), sum(vapply(frames, nrow, 0L)))
}

#' The distinct values that are not missing, in order; text by code point.
sorted_values <- function(x) {
  x <- distinct_values(x[!is.na(x)])
  x[order(x, method = "radix")]
}

#' Integers that sort as `x` does, with 0 for missing.
sort_codes <- function(x) {
  x <- unclass(x)
  match(x, sorted_values(x), nomatch = 0L)
}

#' The sort codes of a plan's sort order, `list(list(column, descending), ...)`.
order_codes <- function(frame, sort_order) {
  lapply(unname(sort_order), function(key) {
    codes <- sort_codes(frame[[key[["column"]]]])
    if (isTRUE(key[["descending"]])) -codes else codes
  })
}

#' The permutation that sorts by a list of numeric vectors.
order_by_codes <- function(codes) {
  do.call(order, c(unname(codes), method = "radix"))
}

#' Numbers the distinct combinations of a list of vectors from 1, in sorted order.
combination_index <- function(vectors, size) {
  index <- rep(1L, size)
  for (x in vectors) {
    codes <- sort_codes(x)
    index <- sort_codes(as.numeric(index) * (max(codes, 0L) + 1) + codes)
  }
  index
}

#' Each row's group, numbered in sorted order. Missing is a group of its own, the first.
group_index <- function(frame, columns) {
  combination_index(take_columns(frame, columns), nrow(frame))
}

#' The groups of a frame: each row's `index`, their `count`, and `keys` with a row for each.
#' Without columns there is one group, even of no rows.
row_groups <- function(frame, columns) {
  index <- group_index(frame, columns)
  count <- if (length(columns)) max(index, 0L) else 1L
  keys <- take_rows(take_columns(frame, columns), match(seq_len(count), index))
  list(index = index, count = count, keys = keys)
}

distinct_rows <- function(frame) {
  take_rows(frame, !duplicated(group_index(frame, names(frame))))
}

#' Group numbers that mean the same in two frames, as `left` and `right`.
shared_index <- function(left, right, columns) {
  both <- stack_frames(list(take_columns(left, columns), take_columns(right, columns)))
  index <- group_index(both, columns)
  list(left = index[seq_len(nrow(left))], right = index[nrow(left) + seq_len(nrow(right))])
}

#' For each row of `left`, the position of the first row of `right` with the same `columns`.
match_rows <- function(left, right, columns) {
  index <- shared_index(left, right, columns)
  match(index$left, index$right)
}

#' Every pair of positions at which two vectors of group numbers are equal, in the order of `left`.
matching_pairs <- function(left, right) {
  sizes <- tabulate(right, max(left, right, 1L, na.rm = TRUE))
  starts <- cumsum(sizes) - sizes + 1L
  found <- which(!is.na(left))
  times <- sizes[left[found]]
  list(
    left = rep(found, times),
    right = order(right, method = "radix")[sequence(times, from = starts[left[found]])]
  )
}
