# The weighted combination of other outputs' differences: docs/methods/design.md.

output_two_stage <- function(data, options) {
  stages <- options[["stages"]]
  differences <- lapply(stages, function(stage) named_rows(stage, data, "differences")$frame)
  contrasts <- differences[[1]][["contrast"]]
  for (i in seq_along(stages)) {
    if (is.null(differences[[i]][["se"]])) {
      refuse("no-match", sprintf(
        "The differences of output %s have no standard error to combine.", stages[[i]][["output"]]
      ))
    }
    found <- differences[[i]][["contrast"]]
    if (anyDuplicated(found) || !setequal(found, contrasts)) {
      refuse("no-match", sprintf(
        "`keys` must leave one row for each of %s, but output %s has %d rows, for %s.",
        name_values(contrasts), stages[[i]][["output"]], length(found), name_values(found)
      ))
    }
  }
  weighted <- function(statistic) {
    do.call(cbind, Map(function(stage, frame) {
      stage[["weight"]] * frame[[statistic]][match(contrasts, frame[["contrast"]])]
    }, stages, differences))
  }
  estimate <- rowSums(weighted("estimate"))
  wald <- wald_frame(estimate, sqrt(rowSums(weighted("se")^2)), confidence_of(data, options))
  z <- list(z_value = finite_or_missing(estimate / wald$se))
  frame <- new_frame(c(list(contrast = contrasts), append(wald, z, after = 4)))
  list(result_table("differences", "contrast", frame))
}

#' The first of the tables `wanted` that `reference$output` has, cut to the rows with its `keys`.
named_rows <- function(reference, data, wanted) {
  id <- reference[["output"]]
  tables <- refusing_in(paste("output", id), data$output(id))
  table <- Find(Negate(is.null), lapply(wanted, table_named, tables = tables))
  if (is.null(table)) {
    refuse("no-match", sprintf("Output %s has no table %s.", id, paste(wanted, collapse = " or ")))
  }
  frame <- table$frame
  keys <- as.list(reference[["keys"]])
  for (key in names(keys)) {
    values <- if (key %in% table$keys) as_text(frame[[key]])
    if (!as_text(keys[[key]]) %in% values) {
      refuse("no-match", sprintf(
        "No row of output %s has %s %s. Its rows are %s. Correct `keys`.",
        id, key, as_text(keys[[key]]), name_records(take_columns(table$frame, table$keys))
      ))
    }
    frame <- take_rows(frame, values == as_text(keys[[key]]))
  }
  table$frame <- frame
  table
}
