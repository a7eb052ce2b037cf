# Steps for partial dates, treatment emergence and medication periods.

step_impute_date <- function(frame, options, context) {
  period <- column_periods(frame, options[["text"]], context$subject)
  limits <- lapply(options[c("anchor", "not_after")], function(tree) {
    if (is.null(tree)) rep(NA_real_, nrow(frame)) else evaluate(tree, frame)
  })
  days <- list(first = first_day(period), last = last_day(period), end = last_day(period) + 1)
  date <- impute_within(days, options[["bound"]], lapply(limits, as_date))
  columns <- list(into = .Date(date), flag = replace(imputed_part(days), is.na(date), NA))
  with_named_columns(frame, options, c(columns, impute_time(period, date, options, limits)))
}

#' A point in each `period`, in days or seconds. `limits` are the anchor and the latest point.
impute_within <- function(period, bound, limits) {
  anchor <- as.numeric(limits[[1]])
  latest <- as.numeric(limits[[2]])
  anchored <- is.na(period$first) | is_met(anchor >= period$first & anchor < period$end)
  point <- replace(period[[bound]], anchored, anchor[anchored])
  late <- is_met(point > latest)
  replace(point, late, pmax(latest, period$first, na.rm = TRUE)[late])
}

#' The largest part of the date that differs within a period.
imputed_part <- function(days) {
  first <- as.POSIXlt(.Date(days$first))
  last <- as.POSIXlt(.Date(days$last))
  same_year <- is_met(first$year == last$year)
  part <- c("Y", "M", "D")[1 + same_year + (same_year & first$mon == last$mon)]
  replace(part, is_met(days$first == days$last), NA)
}

impute_time <- function(period, date, options, limits) {
  first <- ifelse(period$has_time, period$first, midnight(date))
  end <- ifelse(period$has_time, period$end, midnight(date + 1))
  seconds <- list(first = as.numeric(first), last = pmax(end - 1, first), end = end)
  limits <- lapply(limits, function(x) replace(as.numeric(x), !is_datetime(x) | is.na(date), NA))
  list(
    into_datetime = new_datetime(impute_within(seconds, options[["bound"]], limits)),
    time_flag = c("S", "M", "H")[match(end - first, c(60, 3600, seconds_a_day))]
  )
}

step_treatment_emergent <- function(frame, options, context) {
  period <- function(option) column_periods(frame, options[[option]], context$subject)
  start <- period("start")
  first_dose <- period("first_dose")
  outside <- lies_before(start, first_dose)
  if (!is.null(options[["days_after"]])) {
    limit <- last_day(period("last_dose")) + options[["days_after"]]
    outside <- outside | is_met(first_day(start) > limit)
  }
  meets <- function(option) !is.null(options[[option]]) & holds(options[[option]], frame)
  emergent <- (!outside | meets("also")) & !is.na(first_dose$first) & !meets("unless")
  if (is.character(options[["end"]])) emergent <- emergent & !lies_before(period("end"), first_dose)
  with_column(frame, options[["into"]], as_flag(emergent))
}

step_medication_period <- function(frame, options, context) {
  period <- function(option) column_periods(frame, options[[option]], context$subject)
  first_dose <- period("first_dose")
  prior <- is.na(first_dose$first) | lies_before(period("end"), first_dose)
  post <- !prior & lies_before(period("last_dose"), period("start"))
  flags <- list(prior = prior, concomitant = !prior & !post, post = post)
  with_named_columns(frame, options, lapply(flags, as_flag))
}
