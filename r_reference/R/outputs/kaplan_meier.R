# Kaplan-Meier curves, quartiles, restricted means and tests by survival: docs/methods/survival.md.

output_kaplan_meier <- function(data, options) {
  confidence <- confidence_of(data, options)
  subjects <- survival_times(data, options)
  fits <- lapply(split(subjects, subjects$arm), fit_curve, options[["transform"]], confidence)
  by_arm <- function(name, key, source, describe, ...) {
    frames <- lapply(fits, describe, ...)
    arm <- if (!is.null(data$treatment)) list(arm = rep(names(fits), vapply(frames, nrow, 0L)))
    frame <- new_frame(c(arm, stack_frames(unname(frames))))
    list(result_table(name, c(names(arm), key), frame, source))
  }
  landmarks <- reading_times(options[["times"]], subjects)
  horizons <- reading_times(options[["rmst"]], subjects)
  means <- if (nrow(horizons)) {
    by_arm("rmst", "horizon", "survival::summary.survfit", restricted_means, horizons, confidence)
  }
  tests <- requested_rank_tests(options)
  flat <- options[["flat_quantile"]]
  c(
    by_arm("counts", NULL, "survival::survfit", curve_counts),
    by_arm("curve", "time", "survival::survfit", curve_steps),
    by_arm("quartiles", "quartile", "survival::quantile.survfit", curve_quartiles, flat),
    if (nrow(landmarks)) {
      by_arm("landmarks", "landmark", "survival::summary.survfit", curve_landmarks, landmarks)
    },
    if (length(tests) && length(fits) > 1) list(log_rank_table(subjects, tests)),
    means,
    if (length(means) && length(data$treatment[["levels"]]) > 1) {
      list(rmst_differences(means[[1]]$frame, data$treatment, options, confidence))
    }
  )
}

#' A row for each subject: the `recorded` time, the `time` once near ties are merged, `event`, `arm`
#' and `stratum`, which is missing if any of the plan's `strata` is.
survival_times <- function(data, options) {
  column <- options[["time"]]
  rows <- complete_rows(data$rows, column)
  refuse_repeated_subjects(rows, data$subject)
  negative <- rows[[column]] < 0
  if (any(negative)) {
    records <- take_columns(rows, intersect(c(data$subject, column), names(rows)))
    refuse("bad-time", sprintf(
      "A time is negative: %s. Correct it or leave it out.",
      name_records(take_rows(records, negative))
    ))
  }
  event <- holds(options[["event"]], rows)
  arm <- if (is.null(data$treatment)) "all" else rows[[data$treatment[["variable"]]]]
  strata <- take_columns(rows, options[["strata"]])
  lacks_stratum <- Reduce(`|`, lapply(strata, is.na), FALSE)
  new_frame(list(
    recorded = rows[[column]],
    time = survival::aeqSurv(survival::Surv(rows[[column]], event))[, 1],
    event = event,
    arm = factor(arm, intersect(c(data$treatment[["levels"]], arm), arm)),
    stratum = replace(group_index(strata, names(strata)), lacks_stratum, NA)
  ))
}

#' The times that were `asked` for, and where each is `read`: at a subject's time, if it is within
#' `aeqSurv`'s tolerance of one.
reading_times <- function(asked, subjects) {
  asked <- unique(as.numeric(asked))
  tolerance <- sqrt(.Machine$double.eps) * max(1, mean(unique(subjects$recorded)))
  read <- vapply(asked, function(time) {
    gaps <- abs(subjects$recorded - time)
    if (min(gaps) <= tolerance) subjects$time[which.min(gaps)] else time
  }, 0)
  new_frame(list(asked = asked, read = read))
}

fit_curve <- function(subjects, transform, confidence) {
  fit <- survival::survfit(
    survival::Surv(time, event) ~ 1, subjects,
    conf.type = if (transform == "linear") "plain" else transform,
    conf.int = confidence, timefix = FALSE
  )
  # Before the first event survfit has no log-log limits, and SAS has 1.
  fit$lower[fit$surv == 1] <- 1
  fit$upper[fit$surv == 1] <- 1
  fit
}

curve_counts <- function(fit) {
  counts <- list(n = fit$n, events = sum(fit$n.event), censored = sum(fit$n.censor))
  new_frame(lapply(counts, as.numeric))
}

#' The `estimate`, `se` and limits of a summary of a curve. At 0 it has only an estimate.
curve_estimates <- function(steps) {
  rest <- list(se = steps$std.err, lower = steps$lower, upper = steps$upper)
  c(list(estimate = steps$surv), lapply(rest, replace, steps$surv == 0, NA_real_))
}

curve_steps <- function(fit) {
  steps <- summary(fit, censored = TRUE)
  counts <- list(at_risk = steps$n.risk, events = steps$n.event, censored = steps$n.censor)
  new_frame(c(list(time = steps$time), lapply(counts, as.numeric), curve_estimates(steps)))
}

curve_quartiles <- function(fit, flat_quantile) {
  shares <- c(0.25, 0.5, 0.75)
  # A limit of the curve can rise again, and survival then interpolates among its sorted values.
  # On the running minimum it finds the first crossing, which is Brookmeyer and Crowley's limit.
  for (limit in c("lower", "upper")) {
    fit[[limit]] <- cummin(replace(fit[[limit]], is.na(fit[[limit]]) | fit$surv == 0, 1))
  }
  quartiles <- stats::quantile(fit, shares, tolerance = 1e-9)
  estimate <- switch(flat_quantile,
    "midpoint-to-end" = quartiles$quantile,
    midpoint = replace(quartiles$quantile, abs(1 - min(fit$surv) - shares) <= 1e-9, NA),
    first = stats::quantile(fit, shares - 1e-9, conf.int = FALSE, tolerance = 0)
  )
  values <- list(estimate = estimate, lower = quartiles$lower, upper = quartiles$upper)
  new_frame(c(list(quartile = c("25", "50", "75")), lapply(values, as.numeric)))
}

#' Whether each of `times` lies past the last time of a curve that has not reached 0.
is_past_follow_up <- function(fit, times) times > max(fit$time) & min(fit$surv) > 0

curve_landmarks <- function(fit, landmarks) {
  times <- sort(unique(landmarks$read))
  steps <- summary(fit, times = times, extend = TRUE)
  estimates <- lapply(curve_estimates(steps), replace, is_past_follow_up(fit, times), NA)
  frame <- new_frame(c(list(at_risk = as.numeric(steps$n.risk)), estimates))
  new_frame(c(list(landmark = landmarks$asked), take_rows(frame, match(landmarks$read, times))))
}

restricted_means <- function(fit, horizons, confidence) {
  values <- vapply(horizons$read, function(horizon) {
    # survival stops at a horizon before the first time, up to which the curve is 1.
    if (horizon < min(fit$time)) {
      return(c(horizon, 0))
    }
    table <- summary(fit, rmean = horizon)$table
    table[grep("rmean", names(table), fixed = TRUE)]
  }, numeric(2))
  values[, is_past_follow_up(fit, horizons$read)] <- NA
  wald <- wald_frame(values[1, ], values[2, ], confidence)
  new_frame(c(list(horizon = horizons$asked), wald[names(wald) != "p_value"]))
}

rmst_differences <- function(means, treatment, options, confidence) {
  pairs <- arm_pairs(treatment, options[["rmst_contrasts"]])
  keys <- cross_frames(new_frame(list(horizon = unique(means$horizon))), pairs)
  of_arms <- function(arms) {
    index <- shared_index(with_column(keys, "arm", arms), means, c("horizon", "arm"))
    take_rows(means, match(index$left, index$right))
  }
  first <- of_arms(keys$first)
  second <- of_arms(keys$second)
  wald <- wald_frame(first$estimate - second$estimate, sqrt(first$se^2 + second$se^2), confidence)
  frame <- new_frame(c(keys[c("horizon", "contrast")], wald))
  source <- c("survival::summary.survfit", own_r)
  result_table("rmst_differences", c("horizon", "contrast"), frame, source)
}
