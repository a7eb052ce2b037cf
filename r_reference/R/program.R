# A user's own R function in place of a method: "Your own programs" in docs/plan.md.

run_program <- function(program, rows) {
  place <- sprintf("%s in %s", program[["function"]], basename(program[["file"]]))
  keys <- as.character(program[["keys"]])
  result <- tryCatch(call_program(program, rows), error = function(error) {
    refuse("program-failed", sprintf("%s failed: %s", place, conditionMessage(error)))
  })
  frame <- refusing_in(place, program_frame(result, keys, vapply(rows, kind_of, "")))
  result_table("program", keys, frame, source = place)
}

#' The file gets an environment of its own, which does not see the engine's functions.
call_program <- function(program, rows) {
  scope <- new.env(parent = globalenv())
  eval(parse(program[["file"]], encoding = "UTF-8", keep.source = FALSE), scope)
  f <- get0(program[["function"]], envir = scope, mode = "function", inherits = FALSE)
  if (is.null(f)) stop("the file does not define that function.")
  f(rows)
}

#' `given` has the type of each column that the program received.
program_frame <- function(result, keys, given) {
  if (!is.data.frame(result)) {
    refuse("program-failed", sprintf("It must return a data frame, not %s.", class(result)[1]))
  }
  absent <- setdiff(keys, names(result))
  if (length(absent) || anyDuplicated(names(result))) {
    refuse("program-failed", sprintf(
      "Its table needs distinct column names that include the `keys` (%s), but has %s.",
      paste(keys, collapse = ", "), paste(names(result), collapse = ", ")
    ))
  }
  frame <- new_frame(Map(program_column, result, names(result), given[names(result)]), nrow(result))
  is_long <- all(c("statistic", "value") %in% setdiff(names(frame), keys))
  refuse_duplicates(frame, c(keys, if (is_long) "statistic"), "Add what differs to `keys`.")
  if (is_long) widen_statistics(frame, keys) else take_columns(frame, union(keys, names(frame)))
}

#' A returned column as one of the engine's types. A difftime is a number in its own units, unless
#' the column was `given` as a time.
program_column <- function(x, name, given) {
  if (!is.atomic(x) || NCOL(x) > 1) {
    refuse("program-failed", sprintf("Column %s must hold one number, text or date a row.", name))
  }
  if (is_date(x)) {
    .Date(as.numeric(x))
  } else if (is_datetime(x)) {
    program_datetime(as.POSIXlt(x), given)
  } else if (is_time(x) && given %in% "time") {
    new_time(as.numeric(x, units = "secs"))
  } else if (is.numeric(x) || is.logical(x) || is_time(x)) {
    as.numeric(x)
  } else {
    tidy_text(enc2utf8(as.character(x)))
  }
}

#' Date-times on the clock of their own zone. A new column of midnights holds dates, as R prints it.
program_datetime <- function(clock, given) {
  seconds <- 3600 * clock$hour + 60 * clock$min + clock$sec
  if (any(seconds > 0, na.rm = TRUE) || given %in% "datetime") {
    new_datetime(midnight(as.Date(clock)) + seconds)
  } else {
    as.Date(clock)
  }
}

widen_statistics <- function(frame, keys) {
  statistic <- as_text(frame[["statistic"]])
  if (anyNA(statistic) || any(statistic %in% keys)) {
    refuse("program-failed", "Every row needs a `statistic`, with a name that is not a key's.")
  }
  groups <- group_index(frame, keys)
  firsts <- !duplicated(groups)
  columns <- lapply(split(seq_along(groups), factor(statistic, unique(statistic))), function(rows) {
    frame[["value"]][rows][match(groups[firsts], groups[rows])]
  })
  with_columns(take_rows(take_columns(frame, keys), firsts), columns)
}
