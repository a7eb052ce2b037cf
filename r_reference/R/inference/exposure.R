# The option `exposure` of `incidence`: "Exposure in `incidence`" in docs/methods/counts.md.

#' The tables `rates` and `rate_comparisons`. `n` has the subjects of each arm on each of `lines`.
exposure_tables <- function(data, options, layout, lines, n) {
  exposure <- options[["exposure"]]
  exposure$confidence <- confidence_of(data, exposure)
  at_risk <- time_at_risk(data, exposure, layout, lines, options[["total"]])
  events <- if (exposure[["count"]] == "subjects") {
    n
  } else {
    count_lines(lines, function(line, count) count_by_arm(layout$arms, line, count))
  }
  interval <- exposure[["interval"]]
  rates <- crude_rates(events, at_risk, exposure[["per"]], exposure[["confidence"]], interval)
  frame <- arm_frame(lines$keys, layout$arms, c(list(exposure = at_risk), rates))
  keys <- c(names(lines$keys), arm_key(layout$arms))
  c(
    list(result_table("rates", keys, frame, c(rate_source(interval), own_r))),
    if (length(layout$arms$compared) > 1) {
      list(rate_comparison_table(lines$keys, events, at_risk, data$treatment, exposure))
    }
  )
}

#' The sum of the subjects' times at risk, with a row for each arm and a column for each line.
time_at_risk <- function(data, exposure, layout, lines, total) {
  subjects <- data$subjects
  time <- checked_times(subjects, exposure[["variable"]], data$subject)
  index <- shared_index(subjects, layout$groups$keys, intersect(data$by, names(subjects)))
  arms <- arm_membership(subjects, data$treatment, total)
  of_group <- index$right[lines$group]
  group_count <- max(unlist(index), 1L)
  sum_of <- function(x) sum_by_arm(arms, index$left, group_count, x)[, of_group, drop = FALSE]
  whole <- sum_of(time)
  if (is.null(exposure[["onset"]])) {
    return(whole)
  }
  owner <- match_rows(data$rows, subjects, c(data$subject, data$treatment[["variable"]]))
  until <- pmin(checked_times(data$rows, exposure[["onset"]], data$subject), time[owner])
  by_onset <- order(until)
  of_first_events <- function(x) {
    count_lines(lines, function(line, count) {
      later <- by_onset[duplicated((as.numeric(line) * nrow(subjects) + owner)[by_onset])]
      sum_by_arm(layout$arms, replace(line, later, NA), count, x)
    })
  }
  # Where every exposed subject has the event, nothing must be left over from rounding.
  left <- sum_of(as.numeric(time > 0)) > of_first_events(as.numeric(time[owner] > 0))
  left * (whole - of_first_events(time[owner])) + of_first_events(until)
}

#' As `count_by_arm`, for the sum of `values`.
sum_by_arm <- function(arms, line, line_count, values) {
  cell <- (line[arms$row] - 1L) * arms$count + arms$arm
  counted <- !is.na(cell)
  samples <- group_samples(values[arms$row][counted], cell[counted], line_count * arms$count)
  matrix(vapply(samples, sum, 0), nrow = arms$count)
}

checked_times <- function(frame, column, subject) {
  if (!column %in% names(frame)) {
    refuse("bad-exposure", sprintf(
      "The population's dataset has no column %s, which subjects without events need too.", column
    ))
  }
  time <- as.numeric(frame[[column]])
  refuse_rows(
    frame, !is.finite(time) | time < 0, c(subject, column), "bad-exposure",
    "A time is missing or negative: %s. Correct it, or derive a value with `compute`."
  )
  time
}
