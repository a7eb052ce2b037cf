# The parameters of each profile, and their summary: docs/methods/pharmacokinetics.md.

output_nca <- function(data, options) {
  within <- as.character(options[["within"]])
  keys <- c(data$subject, within)
  parameters <- step_nca(data$rows, options, list(subject = data$subject))
  if (!nrow(parameters)) {
    refuse("no-rows", "No selected row has a time and a concentration. Check `where`.")
  }
  profiles <- parameters
  arm <- data$treatment[["variable"]]
  if (!is.null(arm)) {
    arms <- distinct_rows(take_columns(data$rows, union(keys, arm)))
    index <- shared_index(parameters, arms, keys)
    if (anyDuplicated(index$right)) {
      refuse("bad-profile", sprintf(
        "The profile of %s is in more than one arm. Add the period to `within`.",
        name_records(take_rows(take_columns(arms, keys), duplicated(index$right)))
      ))
    }
    profiles <- with_column(parameters, arm, arms[[arm]][match(index$left, index$right)])
  }
  statistics <- c("n", "mean", "sd", "cv", "geomean", "geocv", "median", "min", "max")
  variables <- as.character(options[["summarize"]])
  settings <- list(statistics = statistics, quantiles = options[["quantiles"]])
  c(
    list(result_table("parameters", keys, parameters, nca_sources(parameters, options))),
    if (length(variables)) {
      list(summary_table(profiles, variables, within, data$treatment, settings))
    }
  )
}

#' PKNCA has no function for the exclusion of low profiles, or for accumulation ratios.
nca_sources <- function(parameters, options) {
  has_own <- !is.null(options[["low_profile"]]) || !is.null(options[["reference"]]) ||
    any(is_met(parameters[["AUCPEXT"]] < least_pknca_percent))
  c("PKNCA::pk.calc.half.life, pk.calc.auc and its other pk.calc functions", if (has_own) own_r)
}
