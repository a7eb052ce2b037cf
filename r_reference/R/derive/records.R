# Choosing records within each subject, where the order of rows must never decide.

#' The columns that group a step's rows.
record_grouping <- function(options, context) {
  union(context$subject, as.character(options[["within"]]))
}

#' Sorts the `candidates` (a mask) by `group`, then by the numeric vectors `codes`. Gives their
#' `row`, whether each is the `first` of its group, and whether it is `tied` with the next.
rank_records <- function(candidates, group, codes) {
  row <- which(candidates)
  place <- combination_index(lapply(c(list(group), codes), `[`, row), length(row))
  sorted <- order(place, method = "radix")
  list(
    row = row[sorted],
    first = !duplicated(group[row[sorted]]),
    tied = duplicated(place[sorted], fromLast = TRUE)
  )
}

#' Refuses if there are any `tied` rows. `named` is a frame of the columns that identify them.
refuse_ties <- function(tied, named, option) {
  if (length(tied)) {
    refuse("unresolved-tie", sprintf(
      "Records are tied for %s. Add a column that tells them apart to `%s`.",
      name_records(take_rows(named, tied)), option
    ))
  }
}

#' The row of each group's first candidate by `codes`.
first_records <- function(candidates, group, codes, named, option) {
  ranked <- rank_records(candidates, group, codes)
  refuse_ties(ranked$row[ranked$first & ranked$tied], named, option)
  ranked$row[ranked$first]
}

#' The grouping and sort columns, which a message about a tie shows.
ordering_columns <- function(frame, grouping, sort_order) {
  take_columns(frame, union(grouping, vapply(sort_order, function(key) key[["column"]], "")))
}

#' The row of each group's first or last candidate by a plan's sort order.
choose_records <- function(frame, candidates, grouping, sort_order, take) {
  codes <- order_codes(frame, sort_order)
  if (take == "last") codes <- lapply(codes, `-`)
  named <- ordering_columns(frame, grouping, sort_order)
  first_records(candidates, group_index(frame, grouping), codes, named, "order")
}

#' Writes columns under the names that a step's options give them, skipping those without a name.
with_named_columns <- function(frame, options, columns) {
  for (option in names(columns)) {
    name <- options[[option]]
    if (!is.null(name)) frame <- with_column(frame, name, columns[[option]])
  }
  frame
}

flag_rows <- function(frame, rows) as_flag(seq_len(nrow(frame)) %in% rows)

#' One field of each entry of a list of mappings; `absent` where it is left out.
field_of <- function(entries, field, absent) {
  vapply(entries, function(entry) if (is.null(entry[[field]])) absent else entry[[field]], absent)
}

#' With `unmatched: refuse`, refuses the rows marked `unmatched`, naming them by `columns`.
#' `message` has a place for them, and ends with one thing to do about it.
refuse_unmatched <- function(frame, unmatched, columns, options, message) {
  if (identical(options[["unmatched"]], "refuse")) {
    message <- paste0(message, ", or set `unmatched: allow`.")
    refuse_rows(frame, unmatched, columns, "unmatched", message)
  }
}
