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

#' Refuses a well-attended visit at which the response is constant or equals a covariate, since its
#' variance is zero. `layout` gives each row's `subject` and the `position` of its visit.
refuse_constant_visits <- function(rows, design, layout, visits) {
  name <- design$model[["response"]]
  response <- as.numeric(rows[[name]])
  tolerance <- 1e-10 * max(abs(response))
  covariates <- setdiff(names(design$names), names(design$levels))
  fewest <- max(3, length(unique(layout$subject)) / 2)
  by_visit <- split(seq_along(response), layout$position)
  for (at in by_visit[lengths(by_visit) >= fewest]) {
    is_copy <- function(column) all(abs(response[at] - as.numeric(rows[[column]][at])) <= tolerance)
    copied <- Filter(is_copy, covariates)
    if (length(copied) || diff(range(response[at])) <= tolerance) {
      refuse("constant-visit", sprintf(
        "At %s, %s %s for every subject, so it has no variance there. Leave that visit out.",
        visits[layout$position[at[1]]], name,
        if (length(copied)) paste("equals", copied[1]) else "is the same"
      ))
    }
  }
}
