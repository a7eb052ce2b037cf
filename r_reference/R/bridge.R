# The R end of bridge.py. Columns cross as doubles, or as codes into their distinct texts, so
# that no integer or logical NA and no factor or date class ever meets rpy2's conversions.

bridge_use_library <- function(folder) {
  version <- paste0("R-", R.version$major, ".", sub("\\..*", "", R.version$minor))
  .libPaths(c(file.path(folder, version), .libPaths()))
}

bridge_versions <- function(packages) {
  found <- vapply(packages, function(name) {
    if (nzchar(system.file(package = name))) as.character(utils::packageVersion(name)) else ""
  }, "")
  blas <- unname(extSoftVersion()["BLAS"])
  blas <- if (is.na(blas) || !nzchar(blas)) "R's own" else file.path(basename(dirname(blas)),
    basename(blas))
  as.list(c(R = as.character(getRversion()), BLAS = blas, found[nzchar(found)]))
}

bridge_installed_files <- function(packages) {
  settings <- c(outer(c("~", "."), c(".Renviron", ".Rprofile"), file.path))
  own <- file.path(R.home(), c("bin", "etc", "lib", "library"))
  found <- vapply(packages, function(name) system.file("DESCRIPTION", package = name), "")
  paths <- c(own, .libPaths(), Sys.getenv("R_LIBS_USER"), extSoftVersion()["BLAS"], found, settings)
  enc2utf8(unname(path.expand(paths[!is.na(paths) & nzchar(paths)])))
}

bridge_open <- function(study) {
  bridge <- list(inputs = new.env(), outputs = new.env())
  study$outputs <- bridge$outputs
  bridge$session <- new_session(study, function(name) bridge$inputs[[name]])
  bridge
}

bridge_add_output <- function(bridge, output) {
  assign(output$id, output, envir = bridge$outputs)
  NULL
}

bridge_add_input <- function(bridge, name, columns) {
  columns <- lapply(columns, function(column) {
    values <- column$values
    values[is.na(values)] <- NA_real_
    switch(column$kind,
      number = values,
      date = .Date(values),
      datetime = new_datetime(values),
      time = new_time(values),
      text = as.character(column$texts)[values]
    )
  })
  assign(name, list2DF(columns), envir = bridge$inputs)
  NULL
}

bridge_pack_column <- function(values) {
  if (is.numeric(values) || (is.logical(values) && all(is.na(values)))) {
    return(list(kind = "number", values = as.double(values), texts = character()))
  }
  if (is.logical(values) || is.factor(values)) values <- as_text(values)
  distinct <- distinct_values(values[!is.na(values)])
  codes <- as.double(match(unclass(values), unclass(distinct)))
  list(kind = kind_of(values), values = codes, texts = enc2utf8(as_text(distinct)))
}

bridge_pack_frame <- function(frame) {
  list(names = enc2utf8(as.character(names(frame))), unname(lapply(frame, bridge_pack_column)))
}

bridge_pack_table <- function(table) {
  keys <- enc2utf8(as.character(unlist(table$keys)))
  list(table$name, keys, bridge_pack_frame(table$frame), enc2utf8(table$source))
}

# Gives list(status, message, warnings, value), so that no condition crosses into Python.
bridge_guarded <- function(work) {
  warnings <- character()
  note <- function(condition) {
    warnings <<- c(warnings, enc2utf8(conditionMessage(condition)))
    invokeRestart("muffleWarning")
  }
  ended <- function(status, message, value = NULL) {
    list(status, enc2utf8(paste(message, collapse = " ")), unique(warnings), value)
  }
  tryCatch(
    {
      value <- suppressMessages(withCallingHandlers(work, warning = note))
      ended("done", "", value)
    },
    parity_refusal = function(refusal) ended(refusal$code, conditionMessage(refusal)),
    error = function(error) ended("failed", conditionMessage(error))
  )
}

bridge_compute <- function(bridge, id) {
  bridge_guarded(unname(lapply(compute_output(bridge$session, id), bridge_pack_table)))
}

bridge_dataset <- function(bridge, name, steps) {
  bridge_guarded(bridge_pack_frame(derived_dataset(bridge$session, name, steps)))
}

bridge_selected <- function(bridge, id) {
  bridge_guarded(bridge_pack_frame(selected_rows(bridge$session, id)))
}

bridge_call <- function(name, arguments) {
  bridge_guarded({
    do.call(name, unname(arguments))
    NULL
  })
}
