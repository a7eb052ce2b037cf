# Method `listing`: the selected rows themselves, with their order as a result.

traits_listing <- "grouped"

output_listing <- function(data, options) {
  list(record_table("listing", data, options, ranked = length(options[["order"]]) > 0))
}

#' The rows by `by`, then `order`, then the keys. `rank` counts within the `by` group.
record_table <- function(name, data, options, ranked) {
  keys <- union(data$by, as.character(options[["keys"]]))
  refuse_duplicates(data$rows, keys, "Add the columns that tell those rows apart to `keys`.")
  group <- group_index(data$rows, data$by)
  codes <- c(list(group), order_codes(data$rows, options[["order"]]))
  shown <- order_by_codes(c(codes, list(group_index(data$rows, keys))))
  columns <- union(keys, as.character(options[["columns"]]))
  frame <- take_rows(take_columns(data$rows, columns), shown)
  if (ranked) frame <- with_column(frame, "rank", as.numeric(sequence(tabulate(group))))
  result_table(name, keys, frame)
}
