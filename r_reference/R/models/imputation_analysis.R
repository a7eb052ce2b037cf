# The ANCOVA of each imputed dataset: `rbmi::ancova` wherever it can fit the model, else emmeans.

#' `run(rows, response, means)` analyses some rows of the grid at one visit. It gives a list with
#' the `est`, `se` and `df` of each LS mean, if `means`, and then of each difference.
#' `source()` names the functions that have been used.
visit_ancova <- function(grid, treatment, options) {
  model <- options[["analysis"]]
  predictors <- take_columns(grid, model_predictors(model))
  pairs <- arm_pairs(treatment, options[["contrasts"]])
  recent <- list()
  used <- character()
  # Visits and imputations mostly share their covariates, so the last design is kept.
  design_of <- function(frame, response) {
    if (!identical(recent$rows, frame)) {
      levels <- predictor_levels(frame, model, options[["factors"]], arm_order(treatment))
      design <- model_design(frame, model, levels)
      fit_least_squares(design, response)
      recent <<- c(design, list(rows = frame, by_rbmi = suits_rbmi(design, treatment, options)))
    }
    recent
  }
  run <- function(rows, response, means = TRUE) {
    design <- design_of(take_rows(predictors, rows), response)
    used <<- union(used, if (design$by_rbmi) "rbmi::ancova" else "emmeans::emmeans on stats::lm")
    analyse <- if (design$by_rbmi) ancova_by_rbmi else ancova_by_emmeans
    results <- analyse(design, response, treatment, pairs, options)
    if (means) results else utils::tail(results, nrow(pairs))
  }
  list(run = run, source = function() used)
}

#' `rbmi::ancova` needs two or more arms, all seen, no interaction with the arm and no aliased
#' column. For observed margins it also needs every combination of the factors to be seen.
suits_rbmi <- function(design, treatment, options) {
  arm <- design_name(design, treatment[["variable"]])
  factors <- Filter(is.factor, design$frame)
  has_every_cell <- nrow(distinct_rows(factors)) == prod(vapply(factors, nlevels, 0))
  length(arm) && nlevels(design$frame[[arm]]) == length(treatment[["levels"]]) &&
    sum(unlist(design$terms) == arm) == 1 && !is_aliased(design) &&
    (emmeans_weights(options) == "equal" || has_every_cell) &&
    installed_version("rbmi") >= "1.7.0"
}

ancova_by_rbmi <- function(design, response, treatment, pairs, options) {
  arm <- design_name(design, treatment[["variable"]])
  codes <- stats::setNames(levels(design$frame[[arm]]), treatment[["levels"]])
  contrasts <- Map(c, unname(codes[pairs$first]), unname(codes[pairs$second]))
  names(contrasts) <- paste0("difference", seq_along(contrasts))
  vars <- rbmi::set_vars(
    outcome = "y", visit = "visit", group = arm, group_contrasts = contrasts,
    covariates = setdiff(vapply(design$terms, paste, "", collapse = ":"), arm)
  )
  results <- rbmi::ancova(
    with_columns(design$frame, list(y = response, visit = "v")), vars,
    weights = if (emmeans_weights(options) == "equal") "equal" else "proportional_em"
  )
  # rbmi calls the arms ref, alt, alt2 and so on, and ends each name with the visit.
  arms <- c("ref", "alt", paste0("alt", seq_along(codes)[-1]))[seq_along(codes)]
  wanted <- paste0(c(paste0("lsm_", arms), names(contrasts)), "_v")
  if (!all(wanted %in% names(results))) {
    stop("rbmi::ancova does not name its results as the tested versions do.", call. = FALSE)
  }
  unname(results[wanted])
}

ancova_by_emmeans <- function(design, response, treatment, pairs, options) {
  model <- fit_least_squares(design, response)
  means <- cell_means(model, reference_grid(model), arm_cells(treatment), options)
  frames <- arm_estimates(model, means, NA, treatment, options[c("confidence", "contrasts")])
  rows <- stack_frames(unname(frames))
  Map(list, est = rows$estimate, se = rows$se, df = rows$df)
}
