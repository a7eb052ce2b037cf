# The order of the visits of a repeated-measures model: "Visits" in docs/methods/models.md.

#' The visits as text, in the plan's order. They are never sorted as text.
ordered_visits <- function(rows, visit) {
  variable <- visit[["variable"]]
  rows <- take_rows(rows, !is.na(rows[[variable]]))
  if (length(visit[["levels"]])) {
    levels <- as.character(visit[["levels"]])
    level_index(rows[[variable]], levels, variable, code = "visit-order")
    return(levels)
  }
  order_by <- if (is.null(visit[["order_by"]])) variable else visit[["order_by"]]
  if (is.character(rows[[order_by]])) {
    refuse("visit-order", sprintf(
      "%s is text, which gives the visits no order. Name a numeric `order_by`, or list `levels`.",
      order_by
    ))
  }
  pairs <- distinct_rows(take_columns(rows, unique(c(variable, order_by))))
  label <- pairs[[variable]]
  position <- pairs[[order_by]]
  is_repeated <- function(x) x %in% x[duplicated(x)]
  unclear <- is.na(position) | is_repeated(label) | is_repeated(position)
  if (any(unclear)) {
    refuse("visit-order", sprintf(
      "Each visit needs one %s of its own, but there is %s. Correct the data or list `levels`.",
      order_by, name_records(take_rows(pairs, unclear))
    ))
  }
  as_text(label[order(position)])
}
