# Areas and first moments under one profile's curve, from PKNCA: docs/methods/pharmacokinetics.md.

#' The curve from the dose on: its `points`, PKNCA's `method`, and the `values` found so far.
#' It `ends_at_zero` if it falls to a value below quantification, and is not extrapolated.
profile_curve <- function(samples, values, options) {
  used <- sum(samples$time <= values[["TLAST"]])
  ends_at_zero <- used < nrow(samples) && identical(options[["below_limit_after"]], "zero")
  points <- take_rows(samples, seq_len(used + ends_at_zero))
  if (points$time[1] > 0) {
    at_dose <- list(conc = max(values[["CMIN"]], 0, na.rm = TRUE), time = 0)
    points <- stack_frames(list(new_frame(at_dose), points))
  }
  list(
    points = points, values = values, ends_at_zero = ends_at_zero,
    method = if (options[["trapezoid"]] == "linear") "linear" else "lin up/log down"
  )
}

profile_areas <- function(curve, end, tau) {
  area <- function(to) integral_until(PKNCA::pk.calc.auc, curve, to)
  last <- curve$values[["TLAST"]]
  areas <- list(
    AUCLAST = area(last), AUMCLAST = integral_until(PKNCA::pk.calc.aumc, curve, last),
    AUCTAU = area(tau)
  )
  areas$AUC24 <- if (end == tau) areas$AUCTAU else area(end)
  c(areas, areas_to_infinity(areas$AUCLAST, curve))
}

#' The area or first moment, as PKNCA's function `f` is, from the dose to the time `to`.
integral_until <- function(f, curve, to) {
  points <- curve$points
  # Each piece starts at its first point, since PKNCA 0.12.1 interpolates wrongly from a later one.
  piece <- function(over, to, method) {
    from <- over$time[1]
    if (from == to) {
      return(0)
    }
    as.numeric(
      f(over$conc, over$time, c(from, to), auc.type = "AUCall", method = method, check = FALSE)
    )
  }
  last <- curve$values[["TLAST"]]
  if (to > last && !curve$ends_at_zero) {
    tail <- extrapolated_points(curve$values, to)
    beyond <- if (is.null(tail)) NA_real_ else piece(tail, tail$time[2], "lin up/log down")
    return(piece(points, last, curve$method) + beyond)
  }
  to <- min(to, max(points$time))
  following <- sum(points$time < to) + 1
  # A fall to 0 is linear. Cut short, it would look to PKNCA like a fall between positive values.
  if (following == 1 || points$conc[following] > 0) {
    return(piece(points, to, curve$method))
  }
  fall <- take_rows(points, following - 1:0)
  piece(points, fall$time[1], curve$method) + piece(fall, to, "linear")
}

#' The last measurable point and the one that Kel predicts at `to`, or NULL without Kel.
extrapolated_points <- function(values, to) {
  kel <- values[["KEL"]]
  if (is.na(kel)) {
    return(NULL)
  }
  # PKNCA needs the curve to have fallen, but not to 0. Past 50 / Kel no digit of the area changes.
  elapsed <- c(0, min(max(to - values[["TLAST"]], 1e-14 / kel), 50 / kel))
  list(conc = values[["CLAST"]] * exp(-kel * elapsed), time = values[["TLAST"]] + elapsed)
}

areas_to_infinity <- function(auclast, curve) {
  values <- curve$values
  if (is.na(values[["KEL"]])) {
    return(list(AUCINF = NA_real_))
  }
  points <- take_rows(curve$points, curve$points$time <= values[["TLAST"]])
  integral <- function(f, clast) {
    as.numeric(f(
      points$conc, points$time, clast,
      lambda.z = values[["KEL"]], method = curve$method, check = FALSE
    ))
  }
  aucinf <- integral(PKNCA::pk.calc.auc.inf.obs, values[["CLAST"]])
  list(
    AUCINF = aucinf, AUCINFP = integral(PKNCA::pk.calc.auc.inf.pred, values[["predicted_last"]]),
    AUCPEXT = percent_extrapolated(auclast, aucinf, values),
    MRT = PKNCA::pk.calc.mrt(aucinf, integral(PKNCA::pk.calc.aumc.inf.obs, values[["CLAST"]]))
  )
}

#' PKNCA subtracts AUCLAST / AUCINF from 1, which leaves too few digits under this percentage.
least_pknca_percent <- 0.001

percent_extrapolated <- function(auclast, aucinf, values) {
  percent <- 100 * values[["CLAST"]] / values[["KEL"]] / aucinf
  if (is_met(percent < least_pknca_percent)) percent else PKNCA::pk.calc.aucpext(auclast, aucinf)
}
