# Weighted log-rank tests, summed over strata: "Formulas and sources" in docs/methods/survival.md.

#' The tests that `options` ask for, by label. Each is a Fleming-Harrington `rho` and `gamma`, or
#' has a `weight` that is a function of the numbers at risk and of events at the event times.
requested_rank_tests <- function(options) {
  peto <- function(n, d) cumprod(1 - d / (n + 1))
  weights <- list(
    wilcoxon = function(n, d) n,
    "tarone-ware" = function(n, d) sqrt(n),
    peto = peto,
    "modified-peto" = function(n, d) peto(n, d) * n / (n + 1)
  )
  named <- c("wilcoxon"[isTRUE(options[["wilcoxon"]])], unlist(options[["weighted_tests"]]))
  powers <- lapply(options[["fleming_harrington"]], function(test) {
    fleming_harrington(test[["rho"]], test[["gamma"]])
  })
  names(powers) <- vapply(powers, function(test) {
    sprintf("fleming-harrington(%s,%s)", as_text(test$rho), as_text(test$gamma))
  }, "")
  tests <- c(
    if (isTRUE(options[["logrank"]])) list("log-rank" = fleming_harrington(0, 0)),
    lapply(weights[named], function(weight) list(weight = weight)),
    powers
  )
  tests[!duplicated(names(tests))]
}

fleming_harrington <- function(rho, gamma) {
  list(rho = as.numeric(rho), gamma = as.numeric(gamma), weight = function(n, d) {
    before <- c(1, cumprod(1 - d / n))[seq_along(n)]
    before^rho * (1 - before)^gamma
  })
}

#' `subjects` has the columns `time`, `event`, `arm` and `stratum`.
log_rank_table <- function(subjects, tests) {
  subjects <- droplevels(take_rows(subjects, !is.na(subjects$stratum)))
  sourced_table("tests", list(test = names(tests)), lapply(tests, log_rank_test, subjects))
}

#' survdiff has the weights S^rho alone, and stops at a singular covariance.
log_rank_test <- function(test, subjects) {
  if (!any(subjects$event)) {
    return(from_source(chi_square_test(NA_real_, 0), own_r))
  }
  score <- rank_score(subjects, test$weight)
  inverse <- MASS::ginv(score$covariance, tol = 1e-10)
  df <- round(sum(inverse * score$covariance))
  if (!identical(test[["gamma"]], 0) || df < max(1, nlevels(subjects$arm) - 1)) {
    return(from_source(chi_square_test(sum(score$sums * inverse %*% score$sums), df), own_r))
  }
  # The times are tied already. Ranks keep survdiff from tying more of them.
  subjects$time <- sort_codes(subjects$time)
  formula <- Surv(time, event) ~ arm + strata(stratum)
  environment(formula) <- asNamespace("survival")
  fit <- survival::survdiff(formula, subjects, rho = test$rho)
  from_source(chi_square_test(fit$chisq, df), "survival::survdiff")
}

#' Each arm's weighted `sums` of observed less expected events, and their `covariance`.
rank_score <- function(subjects, weight) {
  parts <- lapply(split(subjects, subjects$stratum), function(stratum) {
    times <- sort(unique(stratum$time[stratum$event]))
    by_arm <- function(count) do.call(cbind, lapply(split(stratum, stratum$arm), count))
    at_risk <- by_arm(function(arm) {
      nrow(arm) - findInterval(times, sort(arm$time), left.open = TRUE)
    })
    died <- by_arm(function(arm) tabulate(match(arm$time[arm$event], times), length(times)))
    n <- rowSums(at_risk)
    d <- rowSums(died)
    w <- weight(n, d)
    # Two arms' counts covary by -n1 n2 d (n - d) / (n^2 (n - 1)), and each row adds up to zero.
    between <- crossprod(at_risk * w^2 * ifelse(n > 1, d * (n - d) / (n^2 * (n - 1)), 0), at_risk)
    diag(between) <- 0
    list(
      sums = colSums(w * (died - at_risk * d / n)),
      covariance = diag(rowSums(between), nrow(between)) - between
    )
  })
  Reduce(function(a, b) Map(`+`, a, b), parts)
}
