# rbmi's draws and impute, on the grid and events of imputation_grid.R.

#' The `imputations`, the number of `failures`, and the `centre` and `scale` of their response.
#' An imputed dataset has the grid's row numbers in column `row`.
impute_with_rbmi <- function(grid, events, visits, data, options) {
  warn_of_old_rbmi()
  arm <- data$treatment[["variable"]]
  variable <- options[["visit"]][["variable"]]
  model <- options[["model"]]
  model$terms <- unique(c(list(arm, variable), model_terms(model)))
  ordered <- c(arm_order(data$treatment), stats::setNames(list(visits), variable))
  levels <- predictor_levels(grid, model, options[["factors"]], ordered)
  design <- model_design(grid, model, levels)
  layout <- new_frame(list(
    subject = coded_factor(grid[[data$subject]], unique(as_text(grid[[data$subject]]))),
    position = rep_len(seq_along(visits), nrow(grid)),
    arm = coded_factor(grid[[arm]], levels[[arm]]),
    visit = coded_factor(grid[[variable]], visits),
    stratum = resampling_strata(grid, data, options[["strata"]]),
    row = seq_len(nrow(grid))
  ))
  # rbmi always puts the visit in its formula, and R finds no contrasts for a single level.
  if (length(visits) == 1) attr(layout$visit, "contrasts") <- matrix(0, 1, 0)
  response <- as.numeric(grid[[model[["response"]]]])
  units <- likelihood_units(design, layout, grid, events$fitted, visits, options)
  frame <- with_columns(design$frame, c(layout, list(y = (response - units$centre) / units$scale)))
  # A factor with one level is not in the design, so the layout's column stands in for it.
  roles <- list(
    group = c(design_name(design, arm), "arm")[1],
    visit = c(design_name(design, variable), "visit")[1]
  )
  control <- coded_factor(data$treatment[["control"]], levels[[arm]])
  c(run_rbmi(frame, design$terms, roles, events, as.character(control), options), units)
}

#' Checks that the imputation model can be fitted, and gives the `centre` and `scale` of the
#' response at which its log-likelihood is zero. rbmi offers no control of its optimizer, which
#' stops at a change relative to the log-likelihood; on this scale it goes on the longest.
likelihood_units <- function(design, layout, grid, fitted, visits, options) {
  rows <- take_rows(grid, fitted)
  design$frame <- take_rows(design$frame, fitted)
  aliased <- is_aliased(design)
  # lm stops at a factor that has one level left, which is a constant.
  is_constant <- vapply(design$frame, function(v) is.factor(v) && length(unique(v)) < 2, NA)
  design$frame[is_constant] <- 1
  ols <- fit_least_squares(design, rows[[design$model[["response"]]]])
  refuse_constant_visits(rows, design, take_rows(layout, fitted), visits)
  if (aliased) {
    refuse("not-converged", paste(
      "The observed values do not determine every coefficient of the imputation model.",
      "Remove a term, pool levels, or leave out a visit at which an arm has nobody."
    ))
  }
  layout <- droplevels(take_rows(layout, fitted))
  if (!isTRUE(options[["covariance_by_arm"]])) layout$arm <- NULL
  # rbmi is given the covariates as scaled, so its likelihood is theirs.
  ols$design$scales[] <- 1
  # rbmi fits from its own start, so a maximum that only a search finds is of no use.
  fit <- fit_first_structure(ols, layout, c(options, df = "satterthwaite"), search = FALSE)
  contrasts <- if (identical(options[["estimation"]], "ml")) sum(fitted) else ols$fit$df.residual
  list(centre = ols$centre, scale = exp(fit$neg2_log_likelihood / (2 * contrasts)))
}

run_rbmi <- function(frame, terms, roles, events, control, options) {
  covariates <- vapply(terms, paste, "", collapse = ":")
  vars <- rbmi::set_vars(
    subjid = "subject", visit = roles$visit, outcome = "y", group = roles$group,
    covariates = setdiff(covariates, unlist(roles)), strata = "stratum", strategy = "strategy"
  )
  affected <- which(!is.na(events$first))
  ice <- new_frame(list(subject = levels(frame$subject), strategy = events$strategy))
  ice <- take_rows(with_column(ice, roles$visit, levels(frame$visit)[events$first]), affected)
  if (!is.null(options[["seed"]])) {
    set.seed(options[["seed"]], "Mersenne-Twister", "Inversion", "Rejection")
  }
  draws <- withCallingHandlers(
    rbmi::draws(frame, if (length(affected)) ice, vars, rbmi_method(options), quiet = TRUE),
    error = function(error) {
      refuse_failed_draws(error)
      if (options[["draws"]] == "bayes") explain_stan_failure(error)
    }
  )
  references <- stats::setNames(rep(control, nlevels(frame$arm)), levels(frame$arm))
  list(imputations = rbmi::impute(draws, references), failures = as.numeric(draws$n_failures))
}

rbmi_method <- function(options) {
  method <- function(f, ...) {
    f(
      covariance = options[["covariance"]], threshold = options[["max_failures"]],
      same_cov = !isTRUE(options[["covariance_by_arm"]]),
      REML = !identical(options[["estimation"]], "ml"), ...
    )
  }
  count <- as.numeric(options[["imputations"]])
  switch(options[["draws"]],
    bayes = rbmi::method_bayes(
      same_cov = !isTRUE(options[["covariance_by_arm"]]), n_samples = count
    ),
    "approximate-bayes" = method(rbmi::method_approxbayes, n_samples = count),
    bootstrap = method(rbmi::method_condmean, type = "bootstrap", n_samples = count),
    jackknife = method(rbmi::method_condmean, type = "jackknife")
  )
}

#' Turns rbmi's reports of failed fits into refusals, and lets any other error pass.
refuse_failed_draws <- function(error) {
  text <- conditionMessage(error)
  advice <- "Use a simpler `covariance` or model"
  if (grepl("to original dataset failed", text, fixed = TRUE)) {
    refuse("not-converged", sprintf("rbmi could not fit the imputation model. %s.", advice))
  }
  if (grepl("failed fits|after removing subject", text)) {
    refuse("too-many-failures", sprintf(
      "The imputation model could not be fitted to too many resamples. %s, or `strata`.", advice
    ))
  }
}

#' rstan reports a model that does not compile as no more than "invalid connection".
explain_stan_failure <- function(error) {
  stop(sprintf(
    "rbmi could not run Stan: %s. `draws: bayes` needs rstan and a C++ compiler that works. %s",
    conditionMessage(error), "With conda, set TBB_INC and TBB_LIB to its include and lib folders."
  ), call. = FALSE)
}
