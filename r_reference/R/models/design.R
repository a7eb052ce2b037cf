# From a plan's model to an R formula and its data. Columns and levels get generated names, so that
# no text of the plan or the data is ever part of a formula.

#' Evaluates `expr` under R's default modelling options, whatever the user's profile has set.
with_model_options <- function(expr) {
  previous <- options(
    contrasts = c(unordered = "contr.treatment", ordered = "contr.poly"),
    na.action = "na.omit",
    emmeans = list(msg.interaction = FALSE, rg.limit = Inf, estble.tol = 1e-14)
  )
  on.exit(options(previous))
  expr
}

model_terms <- function(model) lapply(unname(as.list(model[["terms"]])), as.character)

model_predictors <- function(model) as.character(unique(unlist(model_terms(model))))

#' Whether `column` is a term of the model by itself, and is in no interaction.
is_lone_main_effect <- function(column, model) {
  identical(Filter(function(term) column %in% term, model_terms(model)), list(column))
}

confidence_of <- function(data, options) {
  if (is.null(options[["confidence"]])) 1 - data$alpha else options[["confidence"]]
}

#' The rows that have a value in each of `columns`. There must be some.
complete_rows <- function(rows, columns) {
  columns <- unique(columns)
  rows <- take_rows(rows, stats::complete.cases(take_columns(rows, columns)))
  if (!nrow(rows)) {
    refuse("no-rows", sprintf(
      "No selected row has a value in each of %s. Check `where` and the columns.",
      paste(columns, collapse = ", ")
    ))
  }
  refuse_infinite(rows, columns)
  rows
}

refuse_infinite <- function(rows, columns) {
  for (column in columns) {
    if (any(is.infinite(rows[[column]]))) {
      refuse("not-finite", sprintf("%s has infinite values. Leave those rows out.", column))
    }
  }
}

refuse_text_response <- function(rows, model) {
  response <- rows[[model[["response"]]]]
  if (!kind_of(response) %in% c("number", "time") && !all(is.na(response))) {
    refuse("not-numeric", sprintf(
      "The response %s is not a number. Convert it with `number()`.", model[["response"]]
    ))
  }
}

refuse_repeated_subjects <- function(rows, subject, within = character()) {
  advice <- "Narrow `where` to one of them, for example with ANL01FL == \"Y\"."
  refuse_duplicates(rows, c(subject, within), advice)
}

#' The levels, as text, of each categorical predictor. `ordered` gives the order of some columns;
#' the others are sorted.
predictor_levels <- function(rows, model, factors, ordered = list()) {
  is_categorical <- function(column) {
    is.character(rows[[column]]) || column %in% c(unlist(factors), names(ordered))
  }
  columns <- Filter(is_categorical, model_predictors(model))
  levels <- lapply(stats::setNames(nm = columns), function(column) {
    seen <- unique(as_text(sorted_values(rows[[column]])))
    if (column %in% names(ordered)) intersect(ordered[[column]], seen) else seen
  })
  for (column in columns[lengths(levels) == 1]) {
    warning(sprintf(
      "%s has the one level %s, so it adds nothing to the model.", column, levels[[column]]
    ), call. = FALSE)
  }
  levels
}

#' The arms in the plan's order, under the name of their column.
arm_order <- function(treatment) {
  if (!is.null(treatment)) {
    stats::setNames(list(as.character(treatment[["levels"]])), treatment[["variable"]])
  }
}

#' A factor whose labels are safe in a coefficient's name and sort alike in every locale.
coded_factor <- function(values, levels) {
  index <- match(as_text(values), levels)
  structure(index, levels = sprintf("_%07d", seq_along(levels)), class = "factor")
}

#' The design of a model on complete rows.
#'
#' `frame` holds the predictors under their generated `names`. With `standardise`, covariates are
#' divided by `scales` and moved by `shifts` where that leaves the model the same.
#' `terms` are those of `formula`; `owners` says which of the plan's terms each belongs to.
#' They are the plan's own if `as_written`, and otherwise have the margins of `spanning_terms`.
model_design <- function(rows, model, levels, standardise = TRUE) {
  columns <- setdiff(model_predictors(model), names(levels)[lengths(levels) < 2])
  safe <- stats::setNames(sprintf("x%d", seq_along(columns)), columns)
  planned <- lapply(model_terms(model), function(term) unname(safe[columns %in% term]))
  design <- spanning_terms(planned, factors = safe[columns %in% names(levels)])
  frame <- lapply(stats::setNames(columns, safe), function(column) {
    values <- rows[[column]]
    if (column %in% names(levels)) coded_factor(values, levels[[column]]) else as.numeric(values)
  })
  design <- c(design, list(
    model = model, names = safe, levels = levels, frame = new_frame(frame, nrow(rows)),
    formula = formula_of(design$terms), scales = numeric(), shifts = numeric()
  ))
  without_added_margins(if (standardise) standardise_covariates(design) else design, planned)
}

#' The design with the plan's own terms, if R's coding of them gives the same model in as many
#' columns. That holds for aliased data too: an added margin would count as a between column.
without_added_margins <- function(design, planned) {
  own <- which(!duplicated(planned) & lengths(planned) > 0)
  own <- own[order(lengths(planned)[own])]
  written <- design
  written[c("terms", "owners", "formula")] <- list(planned[own], own, formula_of(planned[own]))
  size <- function(x) c(ncol(x), qr(x)$rank)
  is_same <- length(own) == length(design$terms) ||
    all(size(design_matrix(written)) == size(design_matrix(design)))
  c(if (is_same) written else design, as_written = is_same)
}

#' SAS gives a term a 0/1 column for each of its cells. R spans the same space only if the term is
#' also there without each of its factors, so those margins are added.
spanning_terms <- function(planned, factors) {
  margins <- function(term) {
    smaller <- lapply(intersect(term, factors), function(name) margins(setdiff(term, name)))
    unique(c(unlist(smaller, recursive = FALSE), list(term)))
  }
  expanded <- lapply(planned, margins)
  terms <- as.list(unlist(expanded, recursive = FALSE))
  owners <- rep(seq_along(planned), lengths(expanded))
  kept <- which(!duplicated(terms) & lengths(terms) > 0)
  kept <- kept[order(lengths(terms)[kept])]
  own <- match(terms[kept], planned)
  list(terms = terms[kept], owners = ifelse(is.na(own), owners[kept], own))
}

formula_of <- function(terms, response = "y") {
  joined <- function(operator, parts) Reduce(function(a, b) call(operator, a, b), parts)
  products <- lapply(terms, function(term) joined(":", lapply(term, as.name)))
  formula <- call("~", as.name(response), joined("+", c(list(1), products)))
  stats::as.formula(formula, env = baseenv())
}

#' Keeps the normal equations and the test of estimability accurate in any units.
#' Centring changes the meaning of Type III tests, so only a covariate far from zero is centred.
standardise_covariates <- function(design) {
  for (name in names(Filter(is.numeric, design$frame))) {
    values <- design$frame[[name]]
    without <- lapply(design$terms, setdiff, name)
    is_far <- mean(values)^2 > 2500 * mean((values - mean(values))^2)
    may_move <- all(without %in% design$terms | lengths(without) == 0)
    centre <- if (is_far && may_move) mean(values) else 0
    scale <- sqrt(mean((values - centre)^2))
    if (scale == 0) scale <- 1
    design$frame[[name]] <- (values - centre) / scale
    design$scales[name] <- scale
    design$shifts[name] <- centre / scale
  }
  design
}

#' The design's frame with its covariates moved back, though still divided by their scales.
uncentred_frame <- function(design) {
  with_columns(design$frame, Map(`+`, design$frame[names(design$shifts)], design$shifts))
}

#' U in X(moved) = X U, for the `kept` columns and the covariates moved `by` so much. Solving for
#' it at once would leave rounding error, of the size of the move, where it has zeros.
moving_matrix <- function(design, by, kept = TRUE) {
  columns <- function(frame) design_matrix(design, frame)[, kept, drop = FALSE]
  x <- columns(design$frame)
  steps <- lapply(names(by)[by != 0], function(name) {
    at <- function(value) columns(with_column(design$frame, name, rep(value, nrow(x))))
    diag(ncol(x)) + by[[name]] * recoding_matrix(x, at(1) - at(0))
  })
  Reduce(`%*%`, steps, diag(ncol(x)))
}

#' L in `from` L = `to`, where L comes from the coding of factors and so holds simple fractions.
#' Its zeros are made exact, because between-within df depend on them.
recoding_matrix <- function(from, to) {
  weights <- qr.coef(qr(from, LAPACK = TRUE), to)
  replace(weights, abs(weights) < 1e-7, 0)
}

#' The generated name of a column, or nothing if the formula does not hold it.
design_name <- function(design, column) unname(design$names[names(design$names) %in% column])

#' The design matrix of `frame`, which has the design's predictors.
design_matrix <- function(design, frame = design$frame, coding = "contr.treatment") {
  contrasts <- lapply(Filter(is.factor, frame), function(values) coding)
  terms <- stats::delete.response(stats::terms(design$formula))
  stats::model.matrix(terms, frame, contrasts.arg = if (length(contrasts)) contrasts)
}

#' The `values` of a column for the subjects `ids`: from their rows, or else from the population.
#' `varies` marks those whose rows hold more than one.
subject_level_values <- function(data, column, ids) {
  known <- distinct_rows(take_columns(data$rows, unique(c(data$subject, column))))
  known <- take_rows(known, !is.na(known[[column]]))
  owners <- known[[data$subject]]
  values <- known[[column]][match(ids, owners)]
  if (column %in% names(data$subjects)) {
    listed <- data$subjects[[column]][match(ids, data$subjects[[data$subject]])]
    values <- Reduce(fill_missing, common_type(list(values, listed)))
  }
  list(values = values, varies = ids %in% owners[duplicated(owners)])
}
