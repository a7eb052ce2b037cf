# The samples of `t_test` and `rank_test`: "Shared by both methods" in docs/methods/simple-tests.md.

#' The values of each arm, as `arms`, and the `subjects` that they belong to. Without a treatment
#' there is one sample. A difference of at most `noise` is rounding error.
read_samples <- function(data, options) {
  columns <- c(options[["variable"]], options[["paired_with"]])
  rows <- complete_rows(data$rows, columns)
  arm <- data$treatment[["variable"]]
  refuse_repeated_subjects(rows, data$subject, if (isTRUE(options[["paired"]])) arm)
  values <- lapply(columns, function(column) as.numeric(rows[[column]]))
  if (isTRUE(options[["log"]])) {
    refuse_rows(
      rows, do.call(pmin, values) <= 0, c(data$subject, columns), "not-positive",
      "A value is 0 or negative, so it has no log: %s. Leave it out, or set `log: false`."
    )
    values <- lapply(values, log)
  }
  analysed <- Reduce(`-`, values)
  sorted <- order(analysed)
  group <- arm_factor(rows, data$treatment)[sorted]
  list(
    arms = split(analysed[sorted], group),
    subjects = if (isTRUE(options[["paired"]])) split(rows[[data$subject]][sorted], group),
    noise = 1e-10 * max(abs(unlist(values)))
  )
}

#' Each row's arm among those of the plan. Without a treatment, all are in one.
arm_factor <- function(rows, treatment) {
  if (is.null(treatment)) {
    return(factor(rep("all", nrow(rows))))
  }
  factor(rows[[treatment[["variable"]]]], treatment[["levels"]])
}

tests_one_sample <- function(data, options) {
  is.null(data$treatment) || !is.null(options[["null_value"]]) || !is.null(options[["paired_with"]])
}

#' A frame with a row for each of a list of named vectors.
frame_of_rows <- function(rows) new_frame(as.list(as.data.frame(do.call(rbind, unname(rows)))))

#' A table with a row for each arm, from `describe(values)`.
sample_table <- function(name, samples, treatment, describe, source) {
  keys <- if (!is.null(treatment)) list(arm = names(samples$arms))
  frame <- new_frame(c(keys, frame_of_rows(lapply(samples$arms, describe))))
  result_table(name, names(keys), frame, source)
}

#' A frame with a row for each contrast of `pairs`, from `compare(first, second)` on their values.
#' In paired samples, those are the values of the subjects who are in both arms, in one order.
contrast_frame <- function(samples, pairs, compare) {
  rows <- Map(function(first, second) {
    values <- samples$arms[c(first, second)]
    if (!is.null(samples$subjects)) {
      subjects <- samples$subjects[c(first, second)]
      both <- sorted_values(intersect(subjects[[1]], subjects[[2]]))
      values <- Map(function(x, ids) x[match(both, ids)], values, subjects)
    }
    compare(values[[1]], values[[2]])
  }, pairs$first, pairs$second)
  new_frame(c(list(contrast = pairs$contrast), frame_of_rows(rows)))
}

not_estimable <- function(...) stats::setNames(rep(NA_real_, length(c(...))), c(...))
