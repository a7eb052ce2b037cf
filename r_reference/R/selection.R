# The rows and subjects that an output analyses: "The selection" in docs/engines.md.

#' The `data` that a method receives.
build_selection <- function(session, output) {
  data <- list(
    rows = new_frame(list()),
    dataset_columns = character(),
    subjects = NULL,
    has_population = !is.null(output[["population"]]),
    subject = session$study[["subject"]],
    treatment = output[["treatment"]],
    by = as.character(output[["by"]]),
    alpha = output[["alpha"]],
    dataset = function(name) derived_dataset(session, name),
    output = function(id) compute_output(session, id)
  )
  if (is.null(output[["dataset"]])) {
    return(data)
  }
  frame <- derived_dataset(session, output[["dataset"]])
  data$dataset_columns <- names(frame)
  population <- if (data$has_population) read_population(session, output, frame)
  subjects <- if (data$has_population) population$subjects else dataset_subjects(frame, data)
  data["subjects"] <- list(subjects)
  data$rows <- select_rows(frame, population, data, output)
  refuse_missing_subjects(data$rows, data$subject, output[["dataset"]])
  data <- arms_as_text(data)
  if (data$has_population) refuse_mismatched_rows(data, population, output)
  data
}

dataset_subjects <- function(frame, data) {
  if (data$subject %in% names(frame)) {
    columns <- unique(c(data$subject, data$treatment[["variable"]]))
    subjects <- distinct_rows(take_columns(frame, columns))
    take_rows(subjects, !is.na(subjects[[data$subject]]))
  }
}

refuse_missing_subjects <- function(frame, subject, dataset) {
  count <- sum(is.na(frame[[subject]]))
  if (count) {
    refuse("missing-subject", sprintf(
      "%s is missing on %d of the rows selected from %s. Correct them, or leave them out.",
      subject, count, dataset
    ))
  }
}

select_rows <- function(frame, population, data, output) {
  columns <- unique(c(
    intersect(data$subject, names(frame)), data$treatment[["variable"]], data$by,
    as.character(output[["columns"]])
  ))
  if (has_trait(output, "takes all columns") || !is.null(output[["program"]][["r"]])) {
    columns <- union(names(frame), columns)
  }
  rows <- take_columns(frame, intersect(columns, names(frame)))
  if (is.null(population)) {
    return(rows_where(rows, output[["where"]]))
  }
  members <- match_members(rows, population, data)
  borrowed <- intersect(setdiff(columns, names(frame)), names(data$subjects))
  rows <- with_columns(rows, take_rows(take_columns(data$subjects, borrowed), members$position))
  take_rows(rows, members$included & holds(output[["where"]], rows))
}

#' Without a population, an arm outside the plan is no fault if `where` leaves out its rows.
arms_as_text <- function(data) {
  arm <- data$treatment[["variable"]]
  if (is.null(arm)) {
    return(data)
  }
  data$rows[[arm]] <- as_text(data$rows[[arm]])
  refuse_unknown_arms(data$rows, data)
  if (!is.null(data$subjects)) {
    data$subjects[[arm]] <- as_text(data$subjects[[arm]])
    if (data$has_population) refuse_unknown_arms(data$subjects, data)
    data$subjects <- take_rows(data$subjects, data$subjects[[arm]] %in% data$treatment[["levels"]])
  }
  data
}

refuse_unknown_arms <- function(frame, data) {
  arm <- data$treatment[["variable"]]
  unknown <- !frame[[arm]] %in% data$treatment[["levels"]]
  if (any(unknown)) {
    records <- take_columns(frame, intersect(c(data$subject, arm), names(frame)))
    refuse("unknown-arm", sprintf(
      "The arm is not one of %s for %s. Add it to the treatment's `levels` or leave them out.",
      paste(data$treatment[["levels"]], collapse = ", "), name_records(take_rows(records, unknown))
    ))
  }
}

#' The selection of one `by` group, whose values are the one row of `key`.
narrow_selection <- function(data, positions, key) {
  data$rows <- take_rows(data$rows, positions)
  shared <- intersect(data$by, names(data$subjects))
  if (length(shared)) {
    index <- shared_index(data$subjects, key, shared)
    data$subjects <- take_rows(data$subjects, index$left == index$right)
  }
  data$by <- character()
  data
}

#' The tables `selection` and `population`, which show whether the engines chose the same data.
selection_tables <- function(data) {
  count_subjects <- function(ids) as.numeric(length(unique(ids)))
  counts <- list(rows_selected = as.numeric(nrow(data$rows)))
  if (!is.null(data$subjects)) counts$subjects_selected <- count_subjects(data$rows[[data$subject]])
  tables <- list(result_table("selection", character(), new_frame(counts)))
  if (data$has_population && !is.null(data$treatment)) {
    levels <- data$treatment[["levels"]]
    arms <- match(data$subjects[[data$treatment[["variable"]]]], levels)
    sizes <- c(tabulate(arms, length(levels)), count_subjects(data$subjects[[data$subject]]))
    frame <- new_frame(list(arm = c(levels, "Total"), population_size = sizes))
    tables <- c(tables, list(result_table("population", "arm", frame)))
  }
  tables
}

#' The contrasts of a treatment: a frame of `first`, `second` and the label `contrast`.
#' Each arm minus control comes first; with "all", then each later arm minus an earlier one.
arm_pairs <- function(treatment, contrasts = "control") {
  others <- setdiff(as.character(treatment[["levels"]]), treatment[["control"]])
  first <- others
  second <- rep(as.character(treatment[["control"]]), length(others))
  if (identical(contrasts, "all") && length(others) > 1) {
    pairs <- utils::combn(others, 2)
    first <- c(first, pairs[2, ])
    second <- c(second, pairs[1, ])
  }
  new_frame(list(first = first, second = second, contrast = sprintf("%s - %s", first, second)))
}
