# Date-times and times: "Date-times and times" in docs/expressions.md.
# Both hold seconds, rounded to the microsecond so that equal times are the same double.

seconds_a_day <- 86400

is_datetime <- function(x) inherits(x, "POSIXct")

is_time <- function(x) inherits(x, "difftime")

to_microseconds <- function(seconds) round(as.numeric(seconds) * 1e6) / 1e6

new_datetime <- function(seconds) .POSIXct(to_microseconds(seconds), tz = "UTC")

new_time <- function(seconds) .difftime(to_microseconds(seconds), "secs")

date_text <- function(dates) {
  parts <- as.POSIXlt(dates)
  sprintf("%04d-%02d-%02d", parts$year + 1900L, parts$mon + 1L, parts$mday)
}

datetime_text <- function(x) {
  sprintf("%sT%s", date_text(as_date(x)), time_text(as.numeric(x) %% seconds_a_day))
}

#' hh:mm:ss, with a fraction only if there is one. A duration may be negative or pass 24 hours.
time_text <- function(seconds) {
  ticks <- round(as.numeric(seconds) * 1e6)
  whole <- abs(ticks) %/% 1e6
  sprintf(
    "%s%02.0f:%02.0f:%02.0f%s", ifelse(ticks < 0, "-", ""),
    whole %/% 3600, whole %/% 60 %% 60, whole %% 60,
    sub("\\.?0*$", "", sprintf(".%06.0f", abs(ticks) %% 1e6))
  )
}

#' A matrix with a column for each group of `pattern`. A group is missing where it matched nothing.
captured <- function(text, pattern) {
  found <- regexpr(pattern, replace(text, is.na(text), ""), perl = TRUE)
  start <- attr(found, "capture.start")
  parts <- substring(text, start, start + attr(found, "capture.length") - 1L)
  matrix(replace(parts, !nzchar(parts), NA), nrow = length(text), ncol = ncol(start))
}

#' The seconds of the text h:mm[:ss[.f]].
clock_seconds <- function(text) {
  parts <- captured(text, "^(-?)([0-9]+):([0-5][0-9])(?::([0-5][0-9](?:[.][0-9]+)?))?\\z")
  seconds <- as.numeric(replace(parts[, 4], is.na(parts[, 4]), "0"))
  (3600 * as.numeric(parts[, 2]) + 60 * as.numeric(parts[, 3]) + seconds) *
    ifelse(is.na(parts[, 1]), 1, -1)
}

#' A date-time as it is, or that of a full ISO text. Anything else is missing.
full_datetime <- function(x) {
  if (is_datetime(x)) {
    return(x)
  }
  new_datetime(on_distinct(as_text(x), function(text) {
    full <- which(grepl("^.{10}[T ]([01][0-9]|2[0-3]):", text, perl = TRUE))
    clock <- clock_seconds(sub("Z\\z", "", substring(text[full], 12), perl = TRUE))
    replace(rep(NA_real_, length(text)), full, midnight(as_date(text[full])) + clock)
  }))
}

midnight <- function(dates) as.numeric(dates) * seconds_a_day

#' The function `datetime` of expressions, which takes a date as its midnight.
as_datetime <- function(x) {
  if (is_datetime(x)) {
    return(x)
  }
  text <- as_text(x)
  day_only <- as_date(replace(text, !nchar(text) %in% 10, NA))
  new_datetime(fill_missing(as.numeric(full_datetime(text)), midnight(day_only)))
}

#' A time as it is, or that of the text h:mm[:ss[.f]]. Anything else is missing.
clock_time <- function(x) if (is_time(x)) x else new_time(on_distinct(as_text(x), clock_seconds))

#' The function `time` of expressions.
as_time <- function(x) {
  if (is.numeric(x) || is_time(x)) {
    return(new_time(x))
  }
  of_day <- as.numeric(full_datetime(x)) %% seconds_a_day
  new_time(if (is_datetime(x)) of_day else fill_missing(of_day, as.numeric(clock_time(x))))
}

hours_between <- function(from, to) {
  read <- if (is_time(from) || is_time(to)) clock_time else full_datetime
  to_microseconds(as.numeric(read(to)) - as.numeric(read(from))) / 3600
}
