# Method `criteria`: subjects who meet each criterion on at least one row.

traits_criteria <- function(options) {
  population <- options[["denominator"]] == "population"
  c("grouped", "runs without rows", if (population) "counts the population")
}

output_criteria <- function(data, options) {
  layout <- table_layout(data, options)
  population <- if (options[["denominator"]] == "population") {
    population_denominators(data, layout, options[["total"]])
  }
  counts <- lapply(options[["criteria"]], count_criterion, data$rows, layout, population)
  frames <- lapply(counts, function(counted) {
    count_frame(counted$keys, layout$arms, counted$n, counted$denominator, counted["events"])
  })
  tables <- list(stacked_table("criteria", data$by, c("criterion", arm_key(layout$arms)), frames))
  if (isTRUE(options[["fisher"]])) {
    tests <- lapply(counts, test_criterion, layout$arms$compared)
    table <- stacked_table("tests", data$by, "criterion", tests, "stats::fisher.test")
    tables <- c(tables, list(table))
  }
  tables
}

#' The `keys` of the groups in which a criterion is shown, and its counts with a column for each.
count_criterion <- function(criterion, rows, layout, population) {
  count <- function(counted, unit = NULL) {
    line <- replace(layout$groups$index, !counted, NA)
    count_by_arm(layout$arms, line, layout$groups$count, unit)
  }
  assessed <- holds(criterion[["among"]], rows)
  met <- assessed & holds(criterion[["when"]], rows)
  denominator <- if (is.null(population)) count(assessed, layout$subject) else population
  shown <- !is.null(population) | colSums(denominator) > 0
  counts <- list(n = count(met, layout$subject), denominator = denominator, events = count(met))
  keys <- with_column(take_rows(layout$groups$keys, shown), "criterion", criterion[["label"]])
  c(list(keys = keys), lapply(counts, function(x) x[, shown, drop = FALSE]))
}

test_criterion <- function(counted, compared) {
  p_value <- fisher_by_column(
    counted$n[compared, , drop = FALSE], counted$denominator[compared, , drop = FALSE]
  )
  with_column(counted$keys, "p_value", p_value)
}
