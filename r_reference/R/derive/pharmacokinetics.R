# The parameters of one profile, from PKNCA: docs/methods/pharmacokinetics.md.
# Every PKNCA call gets its options as arguments, so a user's PKNCA.options() change nothing.

#' The `nca_columns` of one profile, but for accumulation.
profile_parameters <- function(profile, options) {
  result <- stats::setNames(rep(NA_real_, length(nca_columns)), nca_columns)
  if (!any(profile$conc > 0)) {
    return(result)
  }
  end <- c(profile$time[profile$ends_interval], options[["tau"]])[1]
  steady <- any(profile$steady)
  samples <- counted_samples(profile, options)
  values <- c(peak_of(samples), list(
    CLAST = PKNCA::pk.calc.clast.obs(samples$conc, samples$time, check = FALSE),
    TLAST = PKNCA::pk.calc.tlast(samples$conc, samples$time, check = FALSE)
  ))
  values <- c(values, terminal_phase(samples, values, options))
  if (steady) {
    extremes <- interval_extremes(take_rows(samples, samples$time <= end))
    values[names(extremes)] <- extremes
  }
  curve <- profile_curve(samples, values, options)
  values <- c(values, profile_areas(curve, end, options[["tau"]]))
  if (steady) {
    at_steady_state <- steady_state_parameters(samples, curve, values, options[["tau"]])
    values[names(at_steady_state)] <- at_steady_state
  }
  values <- c(values, dose_parameters(profile$dose[1], values, steady))
  known <- intersect(nca_columns, names(values))
  replace(result, known, as.numeric(values[known]))
}

#' A profile's `conc` and `time`, without the zeros that `below_limit_between` omits.
counted_samples <- function(profile, options) {
  measured <- range(profile$time[profile$conc > 0])
  between <- profile$conc == 0 & profile$time > measured[1] & profile$time < measured[2]
  omitted <- between & identical(options[["below_limit_between"]], "omit")
  take_rows(take_columns(profile, c("conc", "time")), !omitted)
}

peak_of <- function(samples) {
  if (!any(samples$conc > 0)) {
    return(list(CMAX = NA_real_, TMAX = NA_real_))
  }
  list(
    TMAX = PKNCA::pk.calc.tmax(samples$conc, samples$time, first.tmax = TRUE, check = FALSE),
    CMAX = PKNCA::pk.calc.cmax(samples$conc, check = FALSE)
  )
}

interval_extremes <- function(samples) {
  least <- if (nrow(samples)) PKNCA::pk.calc.cmin(samples$conc, check = FALSE) else NA_real_
  c(peak_of(samples), list(CMIN = least))
}

terminal_phase <- function(samples, peak, options) {
  fit <- terminal_fit(take_rows(samples, samples$time > peak$TMAX & samples$conc > 0), peak)
  if (is.null(fit)) {
    return(list(KEL = NA_real_))
  }
  accepted <- if (fit$adj.r.squared >= options[["min_r_squared"]]) 1 else NA_real_
  list(
    KEL = accepted * fit$lambda.z, KELN = fit$lambda.z.n.points, KELFROM = fit$lambda.z.time.first,
    R2 = fit$r.squared, R2ADJ = fit$adj.r.squared, predicted_last = fit$clast.pred,
    THALF = accepted * fit$half.life * options[["half_life_constant"]] / log(2)
  )
}

#' PKNCA's fit to the best run of last points, or NULL if none falls. PKNCA also chooses the run,
#' unless some run does not fall: PKNCA would let that one set the best adjusted R-squared, while
#' our rule compares only those that fall.
terminal_fit <- function(tail, peak) {
  counts <- seq_len(nrow(tail))[-(1:2)]
  runs <- lapply(counts, function(count) take_rows(tail, nrow(tail) - count + seq_len(count)))
  falling <- Filter(run_falls, runs)
  if (!length(falling)) {
    return(NULL)
  }
  if (length(falling) == length(runs)) {
    return(half_life_fit(tail, peak, chosen = FALSE))
  }
  best_fit(lapply(falling, half_life_fit, peak, chosen = TRUE))
}

#' A level line has a slope of rounding error, and of either sign.
run_falls <- function(run) {
  slope <- stats::cov(run$time, log(run$conc)) / stats::var(run$time)
  -slope * diff(range(run$time)) >= 1e-10
}

#' With `chosen`, PKNCA fits all of the points. Otherwise it chooses among them.
half_life_fit <- function(points, peak, chosen) {
  PKNCA::pk.calc.half.life(
    points$conc, points$time, peak$TMAX, peak$TLAST,
    manually.selected.points = chosen, min.hl.points = 3, adj.r.squared.factor = 1e-4,
    allow.tmax.in.half.life = FALSE, check = FALSE
  )
}

#' Of fits to more and more points, the last whose adjusted R-squared is near the best.
best_fit <- function(fits) {
  adjusted <- vapply(fits, `[[`, 0, "adj.r.squared")
  fits[[max(which(adjusted >= max(adjusted) - 1e-4))]]
}

steady_state_parameters <- function(samples, curve, values, tau) {
  least <- values[["CMIN"]]
  average <- PKNCA::pk.calc.cav(values[["AUCTAU"]], start = 0, end = tau)
  moment <- integral_until(PKNCA::pk.calc.aumc, curve, tau)
  list(
    CTROUGH = PKNCA::pk.calc.cstart(samples$conc, samples$time, start = 0), CAVG = average,
    FLUCT = PKNCA::pk.calc.deg.fluc(values[["CMAX"]], least, average),
    SWING = if (is.na(least)) NA else PKNCA::pk.calc.swing(values[["CMAX"]], least) / 100,
    MRT = PKNCA::pk.calc.mrt.md(values[["AUCTAU"]], moment, values[["AUCINF"]], tau)
  )
}

dose_parameters <- function(dose, values, steady) {
  clearance <- PKNCA::pk.calc.cl(dose, values[[if (steady) "AUCTAU" else "AUCINF"]])
  list(
    CLF = clearance, VZF = PKNCA::pk.calc.vz(clearance, values[["KEL"]]),
    CMAXD = PKNCA::pk.calc.dn(values[["CMAX"]], dose),
    AUC24D = PKNCA::pk.calc.dn(values[["AUC24"]], dose)
  )
}
