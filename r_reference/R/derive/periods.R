# The period that a date, date-time or ISO 8601 text stands for: "Times and partial dates" in
# docs/derivations.md. A period runs from the second `first` until just before `end`. For an instant
# the two are equal. `has_time` says whether it is one hour, minute or instant.

#' The periods of a column. Text that is no date is refused.
column_periods <- function(frame, column, subject) {
  x <- frame[[column]]
  if (is_datetime(x)) {
    return(new_periods(as.numeric(x), as.numeric(x), !is.na(x)))
  }
  if (is_date(x)) {
    return(new_periods(midnight(x), midnight(x + 1), logical(length(x))))
  }
  text <- as_text(x)
  distinct <- unique(text)
  periods <- take_rows(text_periods(distinct), match(text, distinct))
  refuse_rows(frame, periods$is_bad, c(subject, column), "bad-date", paste(
    "A value is not an ISO 8601 date, such as 2021-05-23 or 2021-05: %s.",
    "Correct it, or clean it with `compute` first."
  ))
  periods
}

new_periods <- function(first, end, has_time, is_bad = FALSE) {
  new_frame(list(first = first, end = end, has_time = has_time, is_bad = is_bad), length(first))
}

#' Text may be an interval, from the start of one value to the end of another.
text_periods <- function(text) {
  from <- single_periods(sub("/.*", "", text))
  to <- single_periods(sub("^[^/]*/", "", text))
  unknown <- is.na(from$first) | is.na(to$first)
  new_periods(
    replace(from$first, unknown, NA), replace(to$end, unknown, NA),
    has_time = from$has_time & !grepl("/", text, fixed = TRUE),
    is_bad = from$is_bad | to$is_bad | lies_before(to, from)
  )
}

#' In SDTM a hyphen stands for an unknown part.
single_periods <- function(text) {
  parts <- captured(text, "^([0-9]{4}|-)(?:-([0-9]{2}|-)(?:-([0-9]{2}|-))?)?(?:[T ](.*))?\\z")
  date <- parts[, 1:3, drop = FALSE]
  known <- count_known_parts(date)
  # Stand-ins for the unknown parts that make no possible date impossible: 2000 was a leap year.
  stand_ins <- c("2000", "01", "01")[col(date)]
  date_with <- function(used) {
    filled <- replace(date, !used, stand_ins[!used])
    as_date(paste(filled[, 1], filled[, 2], filled[, 3], sep = "-"))
  }
  is_bad <- !is.na(text) & (is.na(date[, 1]) | is.na(date_with(is_known_part(date))))
  first <- replace(date_with(col(date) <= known), known == 0 | is_bad, NA)
  clock <- clock_periods(replace(parts[, 4], known < 3, NA))
  has_time <- !is.na(clock$first)
  start <- midnight(first) + replace(clock$first, !has_time, 0)
  size <- replace(days_covered(first, known) * seconds_a_day, has_time, clock$size[has_time])
  new_periods(to_microseconds(start), to_microseconds(start + size), has_time, is_bad)
}

is_known_part <- function(parts) !is.na(parts) & parts != "-"

#' How many of each row's three parts come before the first unknown one.
count_known_parts <- function(parts) {
  known <- is_known_part(parts)
  known[, 1] * (1 + known[, 2] * (1 + known[, 3]))
}

#' The days in the year, month or day that begins on `first`, for 1, 2 or 3 `known` parts.
days_covered <- function(first, known) {
  later <- first + ifelse(known == 1, 366, 31)
  ifelse(known == 3, 1, as.numeric(later - first) - as.POSIXlt(later)$mday + 1)
}

#' The `first` second of the day and the `size` of an hour, minute or instant, if it can be read.
clock_periods <- function(text) {
  parts <- captured(text, paste0(
    "^([01][0-9]|2[0-3]|-)(?::([0-5][0-9]|-)(?::([0-5][0-9](?:[.][0-9]+)?|-))?)?",
    "(?:Z|[+-][0-9]{2}(?::?[0-9]{2})?)?\\z"
  ))
  known <- count_known_parts(parts)
  numbers <- matrix(as.numeric(replace(parts, col(parts) > known, "0")), ncol = 3)
  list(
    first = replace(drop(numbers %*% c(3600, 60, 1)), known == 0, NA),
    size = c(NA, 3600, 60, 0)[known + 1]
  )
}

#' Whether the whole of one period lies before the whole of another; false if either is missing.
lies_before <- function(a, b) is_met(a$end <= b$first & a$first < b$first)

first_day <- function(periods) floor(periods$first / seconds_a_day)

last_day <- function(periods) pmax(ceiling(periods$end / seconds_a_day) - 1, first_day(periods))
