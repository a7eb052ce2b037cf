# Power and sample-size statements: docs/methods/design.md.

output_power <- function(data, options) {
  lapply(options[["statements"]], function(statement) {
    alpha <- if (is.null(statement[["alpha"]])) data$alpha else statement[["alpha"]]
    n <- statement[["n"]]
    values <- switch(statement[["test"]],
      "t-test" = t_test_power(statement, alpha),
      "two-stage" = c(power = two_stage_power(statement[["stages"]], alpha)),
      "at-least-one" = c(probability = stats::pbinom(0, n, statement[["incidence"]], FALSE)),
      "rule-of-three" = c(upper = 3 / n, exact_upper = -expm1(log(alpha) / n))
    )
    # A table each, so that a statement has only the statistics of its own test.
    rows <- stats::setNames(list(values), statement[["label"]])
    keyed_table("power", "statement", rows, switch(statement[["test"]],
      "t-test" = "pwr::pwr.t.test",
      "two-stage" = c("pwr::pwr.norm.test", own_r),
      "at-least-one" = "stats::pbinom",
      own_r
    ))
  })
}

t_test_power <- function(statement, alpha) {
  effect <- statement[["difference"]] / statement[["sd"]]
  power_with <- function(n) pwr::pwr.t.test(n, effect, alpha, type = "two.sample")$power
  result <- c(power = if (statement[["n"]] < 2) NA_real_ else power_with(statement[["n"]]))
  if (is.null(statement[["power"]])) {
    return(result)
  }
  required <- smallest_sample(function(n) power_with(n) >= statement[["power"]])
  # 21 / (1 - 0.3) is just above 30 in binary.
  enrolled <- ceiling(required / (1 - statement[["dropout"]]) - 1e-9)
  c(result, n_required = required, n_enrolled = enrolled)
}

#' The smallest whole n from 2 to ten million that `suffices`, or missing.
smallest_sample <- function(suffices) {
  too_few <- 1
  enough <- 1e7
  if (!suffices(enough)) {
    return(NA_real_)
  }
  while (enough - too_few > 1) {
    middle <- (too_few + enough) %/% 2
    if (suffices(middle)) enough <- middle else too_few <- middle
  }
  enough
}

two_stage_power <- function(stages, alpha) {
  field <- function(name) vapply(stages, function(stage) as.numeric(stage[[name]]), 0)
  variances <- field("sd")^2 * (1 / field("n_active") + 1 / field("n_control"))
  z <- sum(field("weight") * field("difference")) / sqrt(sum(field("weight")^2 * variances))
  pwr::pwr.norm.test(z, n = 1, sig.level = alpha)$power
}
