# Response rates and their differences: docs/methods/categorical.md.

traits_proportion <- "runs without rows"

output_proportion <- function(data, options) {
  options$confidence <- confidence_of(data, options)
  response <- options[["response"]]
  if (is.character(response[["op"]])) {
    return(proportion_tables(data, response, options))
  }
  tables <- lapply(response, proportion_tables, data = data, options = options)
  lapply(seq_along(tables[[1]]), function(i) {
    frames <- Map(function(label, parts) {
      new_frame(c(list(response = label), parts[[i]]$frame), nrow(parts[[i]]$frame))
    }, names(tables), tables)
    first <- tables[[1]][[i]]
    sources <- unlist(lapply(tables, function(parts) parts[[i]]$source))
    result_table(first$name, c("response", first$keys), stack_frames(unname(frames)), sources)
  })
}

proportion_tables <- function(data, response, options) {
  counted <- counted_subjects(data, response, options)
  subjects <- counted$subjects
  arms <- as.character(data$treatment[["levels"]])
  arm <- if (length(arms)) match(subjects[[data$treatment[["variable"]]]], arms) else 1
  arm <- factor(rep_len(arm, nrow(subjects)), seq_len(max(1, length(arms))))
  stratified <- grepl("^mantel-haenszel|^summary-score", options[["difference"]])
  strata <- if (stratified) as.character(options[["strata"]])
  stratum <- stratum_of_subjects(subjects, data, strata)
  counts <- table(arm, factor(counted$responds, c(TRUE, FALSE)), stratum)
  counts <- array(as.numeric(counts), dim(counts))
  c(
    list(arm_proportion_table(counts, arms, options)),
    if (length(arms) > 1 && options[["difference"]] != "none") {
      list(risk_difference_table(counts, data$treatment, options))
    }
  )
}

#' The `subjects` in the denominators, with their arm, and whether each `responds`.
counted_subjects <- function(data, response, options) {
  assessed <- rows_where(data$rows, options[["observed"]])
  keys <- c(data$subject, data$treatment[["variable"]])
  counted <- if (identical(options[["missing"]], "non-responder")) data$subjects else assessed
  counted <- distinct_rows(take_columns(counted, keys))
  counted <- take_rows(counted, !is.na(counted[[data$subject]]))
  index <- shared_index(counted, rows_where(assessed, response), keys)
  list(subjects = counted, responds = index$left %in% index$right)
}

#' Numbers the strata. Values come from the population if it has the column, or else from the rows.
stratum_of_subjects <- function(subjects, data, strata) {
  ids <- subjects[[data$subject]]
  values <- lapply(strata, function(column) {
    if (column %in% names(data$subjects)) data$rows <- data$subjects
    found <- subject_level_values(data, column, ids)
    unclear <- is.na(found$values) | found$varies
    if (any(unclear)) {
      refuse("missing-covariate", sprintf(
        "Every subject needs one value of the stratum %s, and these have none or several: %s.",
        column, name_values(ids[unclear])
      ))
    }
    found$values
  })
  combination_index(values, nrow(subjects))
}

arm_proportion_table <- function(counts, arms, options) {
  x <- rowSums(counts[, 1, , drop = FALSE])
  n <- rowSums(counts)
  limits <- vapply(seq_along(n), function(i) {
    if (n[i] == 0) {
      return(c(NA_real_, NA_real_))
    }
    proportion_limits(x[i], n[i], options[["interval"]], options[["confidence"]])
  }, numeric(2))
  p <- finite_or_missing(x / n)
  keys <- if (length(arms)) list(arm = arms)
  result_table("proportions", names(keys), new_frame(c(keys, list(
    n = x, denominator = n, estimate = p, se = sqrt(p * (1 - p) / n),
    lower = limits[1, ], upper = limits[2, ]
  ))), proportion_sources[[options[["interval"]]]])
}

risk_difference_table <- function(counts, treatment, options) {
  pairs <- arm_pairs(treatment, options[["contrasts"]])
  rows <- Map(function(label, first, second) {
    pair <- counts[match(c(first, second), treatment[["levels"]]), , , drop = FALSE]
    arms_present <- colSums(matrix(pair[, 1, ] + pair[, 2, ], 2) > 0)
    if (dim(pair)[3] > 1 && any(arms_present == 1)) {
      warning(sprintf(
        "%s: strata that lack one of the arms add nothing: there are %d.",
        label, sum(arms_present == 1)
      ), call. = FALSE)
    }
    risk_difference(
      pair[, , arms_present == 2, drop = FALSE],
      options[["difference"]], options[["confidence"]], isTRUE(options[["continuity"]])
    )
  }, pairs$contrast, pairs$first, pairs$second)
  sources <- unlist(lapply(rows, attr, "source"))
  keyed_table("differences", "contrast", rows, if (length(sources)) sources else own_r)
}
