# The entry points that the bridge calls. Datasets and outputs are computed once in a session.

own_r <- "sap-parity's own R"

#' `source` names the functions that computed the table's numbers, for the reports.
#' Several sources are joined by semicolons.
result_table <- function(name, keys, frame, source = own_r) {
  sources <- unique(unlist(strsplit(source, "; ", fixed = TRUE)))
  list(
    name = name, keys = as.character(keys), frame = frame, source = paste(sources, collapse = "; ")
  )
}

#' A method's file may define `traits_NAME` beside `output_NAME`: texts, or a function of the
#' options that returns them. They are "grouped" (it handles `by` itself), "runs without rows",
#' "counts the population" (which then gives the denominator) and "takes all columns".
has_trait <- function(output, trait) {
  traits <- get0(paste0("traits_", output[["method"]]))
  trait %in% (if (is.function(traits)) traits(output[["options"]]) else traits)
}

#' `read_input(name)` returns an input dataset.
new_session <- function(study, read_input) {
  list2env(list(study = study, read_input = read_input, outcomes = list()), parent = emptyenv())
}

#' The value of `expr`, evaluated on the first call only. Its warnings and any refusal are
#' signalled on every call, so that they reach each output that depends on it.
remembered <- function(session, key, expr) {
  if (is.null(session$outcomes[[key]])) {
    outcome <- record_outcome(expr)
    session$outcomes[[key]] <- outcome
  }
  outcome <- session$outcomes[[key]]
  for (text in outcome$warnings) warning(warningCondition(text))
  if (inherits(outcome$value, "parity_refusal")) stop(outcome$value)
  outcome$value
}

record_outcome <- function(expr) {
  warnings <- character()
  value <- withCallingHandlers(
    tryCatch(expr, parity_refusal = identity),
    warning = function(condition) {
      warnings <<- union(warnings, conditionMessage(condition))
      tryInvokeRestart("muffleWarning")
    }
  )
  list(value = value, warnings = warnings)
}

#' An input or derived dataset; with `steps`, as it is after that many steps.
derived_dataset <- function(session, name, steps = NULL) {
  definition <- session$study[["datasets"]][[name]]
  if (is.null(definition)) {
    remembered(session, paste("dataset", name), session$read_input(name))
  } else if (is.null(steps)) {
    remembered(session, paste("dataset", name), run_steps(session, name, Inf))
  } else {
    run_steps(session, name, steps)
  }
}

run_steps <- function(session, name, count) {
  definition <- session$study[["datasets"]][[name]]
  context <- list(
    subject = session$study[["subject"]],
    dataset = function(other) derived_dataset(session, other)
  )
  frame <- derived_dataset(session, definition[["from"]])
  for (number in seq_len(min(count, length(definition[["steps"]])))) {
    options <- definition[["steps"]][[number]]
    run_step <- get(paste0("step_", options[["step"]]), mode = "function")
    frame <- refusing_in(
      sprintf("dataset %s, step %d (%s)", name, number, options[["step"]]),
      run_step(frame, options, context)
    )
  }
  frame
}

selected_rows <- function(session, id) {
  build_selection(session, session$study[["outputs"]][[id]])$rows
}

#' The list of an output's tables.
compute_output <- function(session, id) {
  remembered(session, paste("output", id), run_output(session, session$study[["outputs"]][[id]]))
}

run_output <- function(session, output) {
  data <- build_selection(session, output)
  if (is.null(output[["dataset"]])) {
    return(run_method(data, output))
  }
  is_empty <- nrow(data$rows) == 0
  if (is_empty && !isTRUE(output[["allow_empty"]])) {
    refuse("no-rows", sprintf(
      "No row of %s is selected. Check `where` and the population, or set `allow_empty: true`.",
      output[["dataset"]]
    ))
  }
  tables <- if (!is_empty || has_trait(output, "runs without rows")) run_method(data, output)
  c(tables, selection_tables(data))
}

run_method <- function(data, output) {
  if (!is.null(output[["program"]][["r"]])) {
    return(list(run_program(output[["program"]][["r"]], data$rows)))
  }
  method <- get(paste0("output_", output[["method"]]), mode = "function")
  if (!length(data$by) || has_trait(output, "grouped")) {
    method(data, output[["options"]])
  } else {
    run_by_group(method, data, output[["options"]])
  }
}

#' Runs a method on each `by` group, and stacks the tables of the same name.
run_by_group <- function(method, data, options) {
  groups <- row_groups(data$rows, data$by)
  positions <- split(seq_along(groups$index), groups$index)
  tables <- do.call(c, lapply(seq_len(groups$count), function(group) {
    key <- take_rows(groups$keys, group)
    narrowed <- narrow_selection(data, positions[[group]], key)
    lapply(in_group(name_records(key), method(narrowed, options)), function(table) {
      frame <- new_frame(c(key, table$frame), nrow(table$frame))
      result_table(table$name, c(data$by, table$keys), frame, table$source)
    })
  }))
  table_names <- vapply(tables, function(table) table$name, "")
  lapply(unique(table_names), function(name) {
    parts <- tables[table_names == name]
    keys <- unique(unlist(lapply(parts, function(part) part$keys)))
    sources <- vapply(parts, function(part) part$source, "")
    result_table(name, keys, stack_frames(lapply(parts, function(part) part$frame)), sources)
  })
}

#' Names the group in the refusal and warnings of `expr`.
in_group <- function(place, expr) {
  withCallingHandlers(refusing_in(place, expr), warning = function(condition) {
    warning(warningCondition(paste0(place, ": ", conditionMessage(condition))))
    tryInvokeRestart("muffleWarning")
  })
}
