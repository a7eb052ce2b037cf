# Crude event rates, by ratesci: "Crude rates" in docs/methods/counts.md.

rate_source <- function(interval = "score") {
  if (interval == "exact") "stats::poisson.test" else "ratesci::scoreci"
}

#' The `estimate`, `lower` and `upper` of each rate, per `per` of exposure.
crude_rates <- function(events, exposure, per, confidence, interval = "score") {
  counts <- unique(as.vector(events))
  limits <- if (interval == "exact") {
    limits_of <- function(count) c(stats::poisson.test(count, conf.level = confidence)$conf.int)
    t(vapply(counts, limits_of, numeric(2)))
  } else {
    score_limits(counts, counts + 1, contrast = "p", level = confidence)[, 1:2] * (counts + 1)
  }
  limits <- matrix(limits, ncol = 2)[match(events, counts), , drop = FALSE]
  per_exposure <- function(x) finite_or_missing(per * x / as.vector(exposure))
  list(
    estimate = per_exposure(as.vector(events)),
    lower = per_exposure(limits[, 1]), upper = per_exposure(limits[, 2])
  )
}

#' A matrix of ratesci's lower and upper limits and p-values. It finds limits to a fixed number of
#' decimals, so callers give it exposure in a unit that makes the rates near 1.
score_limits <- function(x1, ...) {
  if (!length(x1)) {
    return(matrix(NA_real_, 0, 3))
  }
  found <- ratesci::scoreci(x1, ..., distrib = "poi", skew = FALSE, precis = 14, warn = FALSE)
  cbind(found$estimates[, "lower"], found$estimates[, "upper"], found$pval[, "pval2sided"])
}

#' The table `rate_comparisons`. `events` and `exposure` have a row for each arm of the plan and a
#' column for each row of `lines`.
rate_comparison_table <- function(lines, events, exposure, treatment, options) {
  pairs <- arm_pairs(treatment, options[["contrasts"]])
  of_arms <- function(values, arms) as.vector(values[match(arms, treatment[["levels"]]), ])
  keys <- cross_frames(lines, take_columns(pairs, "contrast"))
  frames <- compare_rates(
    of_arms(events, pairs$first), of_arms(exposure, pairs$first),
    of_arms(events, pairs$second), of_arms(exposure, pairs$second), options
  )
  frame <- stack_frames(lapply(names(frames), function(measure) {
    with_columns(keys, c(list(measure = measure), frames[[measure]]))
  }))
  line <- rep(seq_len(nrow(lines)), each = nrow(pairs), times = length(frames))
  names <- c(names(lines), "measure", "contrast")
  frame <- take_rows(take_columns(frame, union(names, names(frame))), order(line))
  result_table("rate_comparisons", names, frame, rate_source())
}

#' The statistics of each measure, for x1 events over t1 against x0 over t0.
compare_rates <- function(x1, t1, x0, t0, options) {
  exposed <- t1 > 0 & t0 > 0
  any_event <- x1 + x0 > 0
  rate <- pmax((x1 + 1) / t1, (x0 + 1) / t0)
  statistics <- function(contrast, used, estimate, scale) {
    found <- matrix(NA_real_, length(x1), 3)
    found[used, ] <- score_limits(
      x1[used], (t1 * rate)[used], x0[used], (t0 * rate)[used],
      contrast = contrast, level = options[["confidence"]]
    )
    lapply(list(
      estimate = replace(estimate, !used, NA), lower = found[, 1] * scale,
      upper = found[, 2] * scale, p_value = replace(found[, 3], !any_event, NA)
    ), finite_or_missing)
  }
  per <- options[["per"]]
  list(
    "rate-difference" = statistics("RD", exposed, per * (x1 / t1 - x0 / t0), per * rate),
    "rate-ratio" = statistics("RR", exposed & any_event, x1 / t1 / (x0 / t0), 1)
  )
}
