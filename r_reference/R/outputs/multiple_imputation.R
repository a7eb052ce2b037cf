# Multiple imputation by rbmi's draws, impute, analyse and pool: docs/methods/imputation.md.

output_multiple_imputation <- function(data, options) {
  options$confidence <- confidence_of(data, options)
  # As in rbmi's own ANCOVA, the treatment is always in the analysis.
  terms <- c(list(data$treatment[["variable"]]), model_terms(options[["analysis"]]))
  options$analysis$terms <- unique(terms)
  with_model_options(imputation_tables(data, options))
}

imputation_tables <- function(data, options) {
  visits <- ordered_visits(data$rows, options[["visit"]])
  grid <- imputation_grid(data, options, visits)
  ids <- unique(grid[[data$subject]])
  response <- as.numeric(grid[[options[["model"]][["response"]]]])
  observed <- matrix(!is.na(response), length(visits))
  events <- intercurrent_events(data, options, ids, visits, observed)
  bounds <- imputation_bounds(grid, data$subject, !observed, options[["bounds"]])
  imputed <- impute_with_rbmi(grid, events, visits, data, options)

  tipping <- tipping_combinations(options[["tipping_point"]])
  treatment <- data$treatment
  if (length(treatment[["levels"]]) < 2) tipping <- list()
  deltas <- delta_tables(imputed, grid, treatment, c(list(options[["delta"]]), tipping))
  shifts <- lapply(deltas, function(table) table$delta * imputed$scale)
  planned <- if (length(shifts)) shifts[[1]] else numeric(nrow(grid))
  ancova <- visit_ancova(grid, treatment, options)
  delta <- if (length(options[["delta"]])) deltas[[1]]
  pooled <- analyse_and_pool(imputed$imputations, delta, options, function(rows, y) {
    # rbmi has added the delta, which comes after the bounds, so they move with it.
    y <- pmax(y * imputed$scale + imputed$centre, (bounds$lower + planned)[rows])
    y <- fill_missing(response[rows], pmin(y, (bounds$upper + planned)[rows]))
    at_visits <- unname(split(seq_along(rows), (rows - 1) %% length(visits)))
    last <- at_visits[[length(visits)]]
    do.call(c, c(
      lapply(at_visits, function(at) ancova$run(rows[at], y[at])),
      lapply(shifts[-1], function(shift) ancova$run(rows[last], (y + shift[rows])[last], FALSE))
    ))
  })
  source <- c(paste("rbmi::pool on", ancova$source()), if (has_percentile_limits(options)) own_r)

  summary <- list(
    subjects_used = length(ids),
    n_imputed = sum(!observed),
    resamples = if (options[["draws"]] == "jackknife") length(ids) else options[["imputations"]],
    failures = imputed$failures
  )
  tables <- pooled_tables(pooled, visits, names(tipping), treatment, options[["contrasts"]], source)
  c(
    tables, margin_tests(table_named(tables, "differences"), options),
    list(result_table("fit", character(), new_frame(lapply(summary, as.numeric)), "rbmi::draws"))
  )
}

#' rbmi's table of deltas, in the grid's order, for each `{arm: amount}` of `amounts`.
#' The list is empty if there is nothing to add.
delta_tables <- function(imputed, grid, treatment, amounts) {
  if (!length(unlist(amounts))) {
    return(list())
  }
  template <- rbmi::delta_template(imputed$imputations)
  lapply(unname(amounts), function(of_arms) {
    position <- match(grid[[treatment[["variable"]]]], names(of_arms), nomatch = 0)
    amount <- c(0, as.numeric(of_arms))[position + 1] / imputed$scale
    with_column(template, "delta", amount * (template$is_missing & template$is_post_ice))
  })
}

#' A frame of every combination of a list of vectors, the last varying fastest.
all_combinations <- function(values) rev(expand.grid(rev(values), stringsAsFactors = FALSE))

#' Every combination of `{arm: [amounts]}`, named by its label.
tipping_combinations <- function(amounts) {
  if (!length(amounts)) {
    return(list())
  }
  values <- lapply(unname(amounts), function(x) unique(as.numeric(x)))
  combinations <- as.matrix(all_combinations(values))
  rows <- lapply(seq_len(nrow(combinations)), function(i) {
    stats::setNames(combinations[i, ], names(amounts))
  })
  label <- function(row) paste0(names(row), ": ", as_text(unname(row)), collapse = ", ")
  stats::setNames(rows, vapply(rows, label, ""))
}

#' The `lower` and `upper` bound of each row of the grid. A missing one is no bound.
imputation_bounds <- function(grid, subject, imputed, trees) {
  bounds <- Map(function(side, none) {
    values <- if (is.null(trees[[side]])) rep(none, nrow(grid)) else evaluate(trees[[side]], grid)
    replace(values, is.na(values), none)
  }, c(lower = "lower", upper = "upper"), c(-Inf, Inf))
  crossed <- which(imputed & bounds$lower > bounds$upper)
  if (length(crossed)) {
    refuse("bad-bounds", sprintf(
      "The lower bound is above the upper for %s. Correct `bounds`.",
      name_values(grid[[subject]][crossed])
    ))
  }
  bounds
}

#' Labels the pooled rows, which are in the order in which they were analysed.
pooled_tables <- function(pooled, visits, deltas, treatment, contrasts, source) {
  arms <- nrow(arm_cells(treatment))
  pairs <- arm_pairs(treatment, contrasts)$contrast
  table <- c(
    rep(rep(c("lsmeans", "differences"), c(arms, length(pairs))), length(visits)),
    rep("tipping_point", length(deltas) * length(pairs))
  )
  keys <- list(
    lsmeans = list(visit = visits, arm = treatment[["levels"]]),
    differences = list(visit = visits, contrast = pairs),
    tipping_point = list(delta = deltas, contrast = pairs)
  )
  lapply(unique(table), function(name) {
    columns <- all_combinations(Filter(length, keys[[name]]))
    frame <- new_frame(c(columns, take_rows(pooled, table == name)))
    result_table(name, names(columns), frame, source)
  })
}
