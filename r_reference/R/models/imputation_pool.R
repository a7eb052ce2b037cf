# rbmi's analyse and pool.

#' Runs `analysis` on each imputed dataset after adding `delta`, and pools. Gives a frame with a row
#' for each of the analysis' results. One that is not estimable in some dataset is not estimable.
analyse_and_pool <- function(imputations, delta, options, analysis) {
  analyses <- rbmi::analyse(imputations, delta = delta, fun = function(dataset) {
    # rbmi stops at a missing estimate, so one is pooled under a mark and blanked afterwards.
    results <- lapply(analysis(dataset$row, dataset$y), function(result) {
      if (is.na(result$est)) list(est = 1, se = 1, df = 1, lacking = TRUE) else result
    })
    stats::setNames(results, sprintf("p%07d", seq_along(results)))
  })
  type <- if (has_percentile_limits(options)) "percentile" else "normal"
  pooled <- as.data.frame(rbmi::pool(analyses, options[["confidence"]], type = type))
  stack_frames(lapply(names(analyses$results[[1]]), function(name) {
    each <- function(field) unlist(lapply(analyses$results, function(x) x[[name]][[field]]))
    row <- pooled[pooled$parameter == name, ]
    row <- pooled_statistics(row, each("est"), each("df")[1], options[["draws"]])
    if (type == "percentile") row$p_value <- percentile_p_value(each("est")[-1], row$p_value)
    if (any(each("lacking"))) row[] <- NA_real_
    new_frame(row)
  }))
}

has_percentile_limits <- function(options) {
  options[["draws"]] == "bootstrap" && options[["bootstrap_limits"]] == "percentile"
}

#' rbmi's pooled result, with the statistics that it uses but does not return.
pooled_statistics <- function(pooled, estimates, complete_df, draws) {
  row <- list(
    estimate = pooled[["est"]], se = pooled[["se"]],
    lower = pooled[["lci"]], upper = pooled[["uci"]], p_value = pooled[["pval"]]
  )
  count <- length(estimates)
  if (draws %in% c("approximate-bayes", "bayes")) {
    # Barnard and Rubin (1999); `lost` is the share of the variance that is due to missing data.
    lost <- (1 + 1 / count) * stats::var(estimates) / row$se^2
    observed_df <- (complete_df + 1) / (complete_df + 3) * complete_df * (1 - lost)
    row <- append(row, list(df = 1 / (lost^2 / (count - 1) + 1 / observed_df)), after = 2)
    row$mc_error <- stats::sd(estimates) / sqrt(count)
  } else if (draws == "bootstrap") {
    # The first estimate is that of the data as they are.
    row$se <- stats::sd(estimates[-1])
    row$mc_error <- row$se / sqrt(2 * (count - 2))
  }
  row
}

#' Twice the smaller tail beyond the level at which the type 6 quantile is zero. Where the estimates
#' lie on both sides of zero, rbmi's value comes from a search that stops at 1e-4.
percentile_p_value <- function(estimates, from_rbmi) {
  below <- sum(estimates < 0)
  if (below %in% c(0, length(estimates)) || any(estimates == 0)) {
    return(from_rbmi)
  }
  around <- sort(estimates)[below + 0:1]
  level <- (below - around[1] / diff(around)) / (length(estimates) + 1)
  2 * min(level, 1 - level)
}
