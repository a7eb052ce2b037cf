# The types of value (number, text, date, datetime, time) and the conversions between them.

is_date <- function(x) inherits(x, "Date")

has_values <- function(x) !all(is.na(x))

kind_of <- function(x) {
  classes <- c(date = "Date", datetime = "POSIXct", time = "difftime", text = "character")
  c(names(classes)[inherits(x, classes, which = TRUE) > 0], "number")[1]
}

#' Plain `values` as the type of `model`.
typed_like <- function(values, model) {
  switch(kind_of(model),
    date = .Date(values),
    datetime = new_datetime(values),
    time = new_time(values),
    values
  )
}

#' Gives a list of vectors one type. `null` and a column with no values fit any type.
#' A date-time or time beside text becomes text, and a time beside a number becomes a number.
common_type <- function(values) {
  kinds <- unique(vapply(Filter(has_values, values), kind_of, ""))
  if (length(kinds) > 1 && any(c("datetime", "time") %in% kinds)) {
    return(lapply(values, if ("text" %in% kinds) as_text else as.numeric))
  }
  typed <- Find(has_values, values)
  if (is.null(typed)) typed <- Find(Negate(is.numeric), values, nomatch = NA_real_)
  lapply(values, function(x) if (has_values(x)) x else typed[rep(NA_integer_, length(x))])
}

distinct_values <- function(x) x[!duplicated(unclass(x))]

#' Calls a vectorised function on each distinct value once: trial data repeat a few values.
on_distinct <- function(x, f) {
  distinct <- distinct_values(x)
  f(distinct)[match(unclass(x), unclass(distinct))]
}

#' A number as C's %.15g, a date or time in its text form, a condition as Y or N.
#' Missing stays missing.
as_text <- function(x) {
  if (is.character(x)) {
    return(x)
  }
  if (is.logical(x) || is.factor(x)) {
    return(if (is.factor(x)) as.character(x) else as_flag(x))
  }
  on_distinct(x, function(distinct) {
    text <- switch(kind_of(distinct),
      date = date_text(distinct),
      datetime = datetime_text(distinct),
      time = time_text(distinct),
      number = sprintf("%.15g", distinct + 0) # Adding zero takes the sign off -0.
    )
    replace(text, is.na(distinct), NA)
  })
}

as_flag <- function(condition) c("N", "Y")[condition + 1L]

#' A value as a column holds it.
as_stored <- function(x) if (is.logical(x)) as_flag(x) else x

#' Trims spaces, and makes blank text missing.
tidy_text <- function(text) {
  on_distinct(text, function(distinct) {
    trimmed <- gsub("^ +| +\\z", "", distinct, perl = TRUE)
    replace(trimmed, !nzchar(trimmed), NA)
  })
}

finite_or_missing <- function(x) replace(as.numeric(x), !is.finite(x), NA)

#' The day of a date-time, or a text's first ten characters if they are a valid YYYY-MM-DD.
as_date <- function(x) {
  if (is_date(x)) {
    return(x)
  }
  if (is_datetime(x)) {
    return(.Date(floor(as.numeric(x) / seconds_a_day)))
  }
  on_distinct(as_text(x), function(text) {
    valid <- grepl("^(?!0000)[0-9]{4}-[0-9]{2}-[0-9]{2}", text, perl = TRUE)
    as.Date(replace(substr(text, 1, 10), !valid, NA), format = "%Y-%m-%d")
  })
}

#' Half away from zero, allowing for the binary error of a decimal that ends in 5; never -0.
round_half_away <- function(x, decimals = 0) {
  scaled <- abs(x) * 10^decimals
  sign(x) * floor(scaled + 0.5 + pmax(1e-9, 1e-15 * scaled)) / 10^decimals + 0
}
