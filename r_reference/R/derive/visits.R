# Steps that place records in time: study day, windows, baseline, the previous value and LOCF.

step_study_day <- function(frame, options, context) {
  day_of <- function(option) as.numeric(as_date(frame[[options[[option]]]]))
  days <- day_of("date") - day_of("reference")
  with_column(frame, options[["into"]], days + (days >= 0))
}

step_window <- function(frame, options, context) {
  windows <- options[["windows"]]
  day <- as.numeric(frame[[options[["day"]]]])
  from <- field_of(windows, "from", -Inf)
  to <- field_of(windows, "to", Inf)
  window <- rep(NA_integer_, nrow(frame))
  for (i in rev(seq_along(windows))) window[which(day >= from[i] & day <= to[i])] <- i
  visit <- field_of(windows, "visit", NA_character_)[window]
  grouping <- record_grouping(options, context)
  eligible <- holds(options[["where"]], frame)
  refuse_unmatched(
    frame, eligible & !is.na(day) & is.na(window), c(grouping, options[["day"]]), options,
    "No window holds the day of %s. Widen a window"
  )
  codes <- c(
    list(abs(day - field_of(windows, "target", NA_real_)[window])),
    list(if (options[["ties"]] == "earlier") day else -day),
    order_codes(frame, options[["then_by"]])
  )
  chosen <- if (!is.null(options[["flag"]])) {
    first_records(
      candidates = !is.na(window) & eligible & fills_value(frame, options),
      group = combination_index(c(take_columns(frame, grouping), list(window)), nrow(frame)),
      codes = codes,
      named = take_columns(frame, union(grouping, options[["day"]])),
      option = "then_by"
    )
  }
  with_named_columns(frame, options, list(
    visit = visit,
    visit_number = field_of(windows, "number", NA_real_)[window],
    flag = flag_rows(frame, chosen)
  ))
}

#' Whether each row has a value in the column that the option `value` names, if it names one.
fills_value <- function(frame, options) {
  if (is.character(options[["value"]])) !is.na(frame[[options[["value"]]]]) else TRUE
}

step_pick <- function(frame, options, context) {
  chosen <- choose_records(
    frame, holds(options[["where"]], frame) & fills_value(frame, options),
    record_grouping(options, context), options[["order"]], options[["take"]]
  )
  frame <- with_named_columns(frame, options, list(flag = flag_rows(frame, chosen)))
  if (!length(options[["copy"]])) {
    return(frame)
  }
  stack_frames(list(frame, compute_columns(take_rows(frame, chosen), options[["copy"]])))
}

step_baseline <- function(frame, options, context) {
  grouping <- record_grouping(options, context)
  value <- frame[[options[["value"]]]]
  before <- holds(options[["where"]], frame)
  chosen <- choose_records(frame, before & !is.na(value), grouping, options[["order"]], "last")
  group <- group_index(frame, grouping)
  source <- chosen[match(group, group[chosen])]
  columns <- list(into = value[source], flag = flag_rows(frame, chosen))
  if (!is.character(value)) {
    after <- if (is.null(options[["post"]])) !before else holds(options[["post"]], frame)
    base <- as.numeric(value[source])
    change <- replace(difference_of(value, base), !after, NA)
    columns$change <- change
    columns$percent_change <- finite_or_missing(100 * change / (base - options[["offset"]]))
  }
  carried <- take_rows(renamed_columns(frame, options[["carry"]]), source)
  with_named_columns(with_columns(frame, carried), options, columns)
}

step_previous <- function(frame, options, context) {
  grouping <- record_grouping(options, context)
  value <- frame[[options[["value"]]]]
  ranked <- rank_records(
    holds(options[["where"]], frame) & !is.na(value),
    group_index(frame, grouping),
    order_codes(frame, options[["order"]])
  )
  named <- ordering_columns(frame, grouping, options[["order"]])
  refuse_ties(ranked$row[ranked$tied], named, "order")
  later <- which(!ranked$first)
  source <- replace(rep(NA_integer_, nrow(frame)), ranked$row[later], ranked$row[later - 1L])
  columns <- list(into = value[source])
  if (!is.character(value)) columns$change <- difference_of(value, value[source])
  with_named_columns(frame, options, columns)
}

step_locf <- function(frame, options, context) {
  grouping <- record_grouping(options, context)
  numbered <- options[["visit_number"]]
  observed <- !is.na(frame[[options[["value"]]]]) & !is.na(frame[[numbered]])
  sources <- take_rows(frame, observed & holds(options[["where"]], frame))
  refuse_duplicates(
    sources, union(grouping, numbered),
    "Narrow `where` to one row a visit, for example with ANL01FL == \"Y\"."
  )
  numbers <- field_of(options[["visits"]], "number", NA_real_)
  if (!isTRUE(options[["carry_baseline"]])) {
    sources <- take_rows(sources, sources[[numbered]] >= min(numbers))
  }
  gaps <- visits_to_fill(group_index(sources, grouping), as.numeric(sources[[numbered]]), numbers)
  copies <- with_named_columns(take_rows(sources, gaps$source), options, list(
    visit = field_of(options[["visits"]], "visit", NA_character_)[gaps$visit],
    visit_number = numbers[gaps$visit],
    type = "LOCF"
  ))
  stack_frames(list(frame, copies))
}

#' Pairs each `source` with every listed `visit` after it and before its group's next source.
visits_to_fill <- function(group, number, listed) {
  sorted <- order(group, number, method = "radix")
  from <- number[sorted]
  until <- replace(from[seq_along(from) + 1L], !duplicated(group[sorted], fromLast = TRUE), Inf)
  gaps <- which(outer(from, listed, `<`) & outer(until, listed, `>`), arr.ind = TRUE)
  list(source = sorted[gaps[, 1]], visit = gaps[, 2])
}
