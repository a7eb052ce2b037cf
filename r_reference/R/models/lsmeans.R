# The tables of LS means and their differences: "LS means" in docs/methods/models.md.

#' The arms that a model reports, or nothing if the treatment is not in it.
modelled_treatment <- function(treatment, model) {
  if (any(model_predictors(model) %in% treatment[["variable"]])) treatment
}

#' The cells of `cell_means`: one for each arm, or a single one without a treatment.
arm_cells <- function(treatment) {
  new_frame(as.list(arm_order(treatment)), max(1L, length(treatment[["levels"]])))
}

#' The frames `lsmeans` and `differences`. `means` are those of `arm_cells`, once or at each of
#' `visits` in turn. `variances` holds the model's variance in each of those cells.
arm_estimates <- function(model, means, variances, treatment, options, visits = NULL) {
  confidence <- options[["confidence"]]
  arms <- as.character(treatment[["levels"]])
  blocks <- max(1, length(visits))
  keyed <- function(keys, frame) {
    visit <- rep(visits, each = nrow(frame) / blocks)
    new_frame(c(Filter(length, c(list(visit = visit), lapply(keys, rep, blocks))), frame))
  }
  lsmeans <- keyed(list(arm = arms), summarise_results(model, means, confidence, model$centre))
  if (length(arms) < 2) {
    return(list(lsmeans = lsmeans))
  }
  pairs <- arm_pairs(treatment, options[["contrasts"]])
  block <- rep(seq_len(blocks), each = nrow(pairs))
  first <- (block - 1) * length(arms) + match(pairs$first, arms)
  second <- (block - 1) * length(arms) + match(pairs$second, arms)
  differences <- adjusted_differences(model, means, first, second, block, options)
  if (!is.null(options[["better"]])) {
    variances <- rep_len(variances, length(means$at))
    favourable <- differences$estimate * if (options[["better"]] == "lower") -1 else 1
    differences$effect_size <- favourable / sqrt((variances[first] + variances[second]) / 2)
  }
  list(lsmeans = lsmeans, differences = keyed(list(contrast = pairs$contrast), differences))
}

#' The differences between the cells `first` and `second`, adjusted within each `family`.
adjusted_differences <- function(model, means, first, second, family, options) {
  confidence <- options[["confidence"]]
  results <- cell_differences(means, first, second)
  adjust <- if (identical(options[["adjust"]], "bonferroni")) "bonferroni" else "none"
  frame <- summarise_results(model, results, confidence, 0, adjust, family)
  tested <- which(is_simultaneous(options) & !is.na(frame$se))
  for (rows in Filter(function(rows) length(rows) > 1, split(tested, family[tested]))) {
    frame[rows, ] <- adjust_simultaneously(
      take_rows(frame, rows), options[["adjust"]], stats::vcov(results$grid[results$at[rows]]),
      arms = length(union(first[rows], second[rows])), confidence
    )
  }
  frame
}

is_simultaneous <- function(options) isTRUE(options[["adjust"]] %in% c("tukey", "dunnett"))

#' The tables of the frames from `arm_estimates`, with any geometric means and tests of a margin.
arm_tables <- function(model, frames, options) {
  sources <- list(
    lsmeans = emmeans_source(model),
    differences = c(emmeans_source(model, "contrast"), if (is_simultaneous(options)) own_r)
  )
  tables <- lapply(names(frames), function(name) {
    keys <- intersect(names(frames[[name]]), c("visit", "arm", "contrast"))
    result_table(name, keys, frames[[name]], sources[[name]])
  })
  is_ratio <- isTRUE(options[["back_transform"]])
  if (is_ratio) tables <- c(tables, lapply(tables, back_transformed))
  tested <- table_named(tables, if (is_ratio) "ratios" else "differences")
  differences <- frames[["differences"]]
  c(tables, margin_tests(tested, options, is_ratio, differences[["se"]], differences[["df"]]))
}

back_transformed <- function(table) {
  is_mean <- table$name == "lsmeans"
  measure <- if (is_mean) "geometric-mean" else "geometric-mean-ratio"
  frame <- new_frame(c(measure = measure, table$frame[table$keys], exponentiated(table$frame)))
  if (is_mean) frame$p_value <- NULL
  name <- if (is_mean) "geometric_means" else "ratios"
  result_table(name, c("measure", table$keys), frame, table$source)
}
