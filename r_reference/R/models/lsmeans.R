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
  differences <- summarise_results(
    model, cell_differences(means, first, second), confidence,
    adjust = c(options[["adjust"]], "none")[1], family = block
  )
  if (!is.null(options[["better"]])) {
    variances <- rep_len(variances, length(means$at))
    favourable <- differences$estimate * if (options[["better"]] == "lower") -1 else 1
    differences$effect_size <- favourable / sqrt((variances[first] + variances[second]) / 2)
  }
  list(lsmeans = lsmeans, differences = keyed(list(contrast = pairs$contrast), differences))
}

#' The tables of the frames from `arm_estimates`.
arm_tables <- function(model, frames) {
  calls <- c(lsmeans = "emmeans", differences = "contrast")
  lapply(names(frames), function(name) {
    keys <- intersect(names(frames[[name]]), c("visit", "arm", "contrast"))
    result_table(name, keys, frames[[name]], emmeans_source(model, calls[[name]]))
  })
}
