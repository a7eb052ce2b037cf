# Refusals: data or options for which no right answer exists. Codes are the same in both engines.

refuse <- function(code, message) {
  stop(errorCondition(message, code = code, class = "parity_refusal"))
}

#' Evaluates `expr`, putting `place` in front of the message of any refusal.
refusing_in <- function(place, expr) {
  tryCatch(expr, parity_refusal = function(refusal) {
    refuse(refusal$code, paste0(place, ": ", conditionMessage(refusal)))
  })
}

#' The first few distinct values, for a message.
name_values <- function(values, limit = 5L, separator = ", ") {
  text <- c(as_text(sorted_values(values)), if (anyNA(values)) "(missing)")
  more <- if (length(text) > limit) sprintf(" and %d more", length(text) - limit)
  paste0(paste(utils::head(text, limit), collapse = separator), more)
}

#' The first few distinct rows, as "USUBJID 1015, AVISIT Week 8; ...".
name_records <- function(frame) {
  if (!length(frame)) {
    return("the whole dataset")
  }
  cells <- Map(function(name, x) {
    paste(name, replace(as_text(x), is.na(x), "(missing)"))
  }, names(frame), frame)
  name_values(do.call(paste, c(unname(cells), sep = ", ")), separator = "; ")
}

#' Refuses if any row is `bad`. `message` has a place for those rows, named by their `columns`.
refuse_rows <- function(frame, bad, columns, code, message) {
  if (any(bad)) {
    records <- take_rows(take_columns(frame, intersect(columns, names(frame))), bad)
    refuse(code, sprintf(message, name_records(records)))
  }
}

#' Refuses a frame in which two rows have the same `columns`.
refuse_duplicates <- function(frame, columns, advice) {
  repeated <- duplicated(group_index(frame, columns))
  if (any(repeated)) {
    records <- name_records(take_rows(take_columns(frame, columns), repeated))
    refuse("duplicate-rows", sprintf("There is more than one row for %s. %s", records, advice))
  }
}

#' The position of each value of a column among `levels`. Any other value is refused.
level_index <- function(values, levels, column, code = "unknown-level") {
  index <- match(as_text(values), levels)
  if (anyNA(index)) {
    refuse(code, sprintf(
      "%s has values outside its levels (%s): %s. Add them to `levels` or leave those rows out.",
      column, paste(levels, collapse = ", "), name_values(values[is.na(index)])
    ))
  }
  index
}
