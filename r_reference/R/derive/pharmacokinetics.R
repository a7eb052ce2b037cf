# The parameters of one profile, from PKNCA: docs/methods/pharmacokinetics.md.
# Every PKNCA call gets its options as arguments, so a user's PKNCA.options() change nothing.

#' The `nca_columns` of one profile, but for accumulation.
profile_parameters <- function(profile, options) {
  result <- stats::setNames(rep(NA_real_, length(nca_columns)), nca_columns)
  if (!any(profile$conc > 0)) {
    return(result)
  }
  kept <- take_rows(profile, seq_len(max(which(profile$conc > 0))))
  peak <- list(
    CMAX = PKNCA::pk.calc.cmax(kept$conc, check = FALSE),
    TMAX = PKNCA::pk.calc.tmax(kept$conc, kept$time, first.tmax = TRUE, check = FALSE),
    CLAST = PKNCA::pk.calc.clast.obs(kept$conc, kept$time, check = FALSE),
    TLAST = PKNCA::pk.calc.tlast(kept$conc, kept$time, check = FALSE)
  )
  values <- c(peak, terminal_phase(kept, peak, options))
  end <- c(profile$time[profile$ends_interval], options[["tau"]])[1]
  steady <- any(profile$steady)
  if (steady && kept$time[1] <= end) {
    values$CMIN <- PKNCA::pk.calc.cmin(kept$conc[kept$time <= end], check = FALSE)
  }
  values <- c(values, profile_areas(kept, values, end, options))
  if (steady) values <- c(values, steady_state_parameters(kept, values, options[["tau"]]))
  values <- c(values, dose_parameters(profile$dose[1], values, steady))
  known <- intersect(nca_columns, names(values))
  replace(result, known, as.numeric(values[known]))
}

terminal_phase <- function(kept, peak, options) {
  fit <- terminal_fit(take_rows(kept, kept$time > peak$TMAX & kept$conc > 0), peak)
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

profile_areas <- function(kept, values, end, options) {
  curve <- take_columns(kept, c("conc", "time"))
  if (curve$time[1] > 0) {
    at_dose <- new_frame(list(conc = c(values[["CMIN"]], 0)[1], time = 0))
    curve <- stack_frames(list(at_dose, curve))
  }
  method <- if (options[["trapezoid"]] == "linear") "linear" else "lin up/log down"
  integral <- function(f, ...) {
    as.numeric(f(curve$conc, curve$time, ..., method = method, check = FALSE))
  }
  area <- function(to) area_until(to, integral, values)
  areas <- list(
    AUCLAST = area(values[["TLAST"]]),
    AUMCLAST = observed_integral(PKNCA::pk.calc.aumc, values[["TLAST"]], integral),
    AUCTAU = area(options[["tau"]])
  )
  areas$AUC24 <- if (end == options[["tau"]]) areas$AUCTAU else area(end)
  c(areas, areas_to_infinity(areas$AUCLAST, integral, values))
}

#' PKNCA gives no area for an interval of no length. "AUCall" keeps a last piece that falls to 0.
observed_integral <- function(f, to, integral) {
  if (to == 0) 0 else integral(f, interval = c(0, to), auc.type = "AUCall")
}

area_until <- function(to, integral, values) {
  last <- values[["TLAST"]]
  kel <- values[["KEL"]]
  if (to <= last) {
    return(observed_integral(PKNCA::pk.calc.auc, to, integral))
  }
  if (is.na(kel)) {
    return(NA_real_)
  }
  # PKNCA needs the curve to have fallen, but not to 0. Past 50 / Kel no digit of the area changes.
  beyond <- min(max(to - last, 1e-14 / kel), 50 / kel)
  integral(
    PKNCA::pk.calc.aucint.inf.obs,
    start = 0, end = last + beyond, time.dose = NULL, lambda.z = kel, clast.obs = values[["CLAST"]]
  )
}

areas_to_infinity <- function(auclast, integral, values) {
  kel <- values[["KEL"]]
  if (is.na(kel)) {
    return(list(AUCINF = NA_real_))
  }
  observed <- function(f) integral(f, clast.obs = values[["CLAST"]], lambda.z = kel)
  aucinf <- observed(PKNCA::pk.calc.auc.inf.obs)
  list(
    AUCINF = aucinf,
    AUCINFP = integral(
      PKNCA::pk.calc.auc.inf.pred,
      clast.pred = values[["predicted_last"]], lambda.z = kel
    ),
    AUCPEXT = PKNCA::pk.calc.aucpext(auclast, aucinf),
    MRT = PKNCA::pk.calc.mrt(aucinf, observed(PKNCA::pk.calc.aumc.inf.obs))
  )
}

steady_state_parameters <- function(kept, values, tau) {
  least <- c(values[["CMIN"]], NA_real_)[1]
  average <- PKNCA::pk.calc.cav(values[["AUCTAU"]], start = 0, end = tau)
  list(
    CTROUGH = PKNCA::pk.calc.cstart(kept$conc, kept$time, start = 0), CAVG = average,
    FLUCT = PKNCA::pk.calc.deg.fluc(values[["CMAX"]], least, average),
    SWING = if (is.na(least)) NA else PKNCA::pk.calc.swing(values[["CMAX"]], least) / 100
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
