# An output's population, and how rows find their subject in it: "The selection" in docs/engines.md.

#' The population's `subjects`, each with their arm under the treatment's `variable`. A population
#' `is_crossover` if a subject has a row in two arms. `all_rows` are those before its condition.
read_population <- function(session, output, frame) {
  population <- output[["population"]]
  subject <- session$study[["subject"]]
  treatment <- output[["treatment"]]
  all_rows <- derived_dataset(session, population[["dataset"]])
  included <- holds(population[["where"]], all_rows)
  stored <- intersect(unlist(treatment[c("variable", "population_variable")]), names(all_rows))
  arm <- if (length(stored)) treatment[["variable"]]
  if (length(stored)) all_rows <- with_column(all_rows, arm, all_rows[[stored[1]]])
  subjects <- take_rows(all_rows, included)
  refusing_in(paste("population", population[["name"]]), {
    refuse_missing_subjects(subjects, subject, population[["dataset"]])
    refuse_duplicates(subjects, unique(c(subject, arm)), "Narrow its `where` to one row a subject.")
    is_crossover <- anyDuplicated(subjects[[subject]]) > 0
    if (!is.null(treatment) && is.null(arm)) {
      subjects <- with_arms_of_rows(subjects, frame, subject, output)
    }
  })
  list(subjects = subjects, is_crossover = is_crossover, all_rows = all_rows)
}

#' For a population's dataset that lacks the arm, each subject gets the arms of their rows.
with_arms_of_rows <- function(subjects, frame, subject, output) {
  arm <- output[["treatment"]][["variable"]]
  without_rows <- setdiff(subjects[[subject]], frame[[subject]])
  if (length(without_rows) || has_trait(output, "counts the population")) {
    refuse("unknown-arm", sprintf(
      "%s has no column %s, so the arm of %s is unknown. %s", output[["population"]][["dataset"]],
      arm, if (length(without_rows)) name_values(without_rows) else "a subject without rows",
      "Name its column for the arm in the treatment's `population_variable`."
    ))
  }
  arms <- distinct_rows(take_columns(frame, c(subject, arm)))
  member <- match(arms[[subject]], subjects[[subject]])
  with_column(take_rows(subjects, member[!is.na(member)]), arm, arms[[arm]][!is.na(member)])
}

#' Each row's `position` among the population's subjects, and whether it is `included`. In a
#' crossover, a row in an arm that its subject never had stays in, to be refused if it is selected.
match_members <- function(rows, population, data) {
  position <- match(rows[[data$subject]], population$subjects[[data$subject]])
  included <- !is.na(position)
  if (population$is_crossover) {
    arm <- data$treatment[["variable"]]
    if (!arm %in% names(rows)) {
      refuse("unknown-arm", sprintf(
        "The population has subjects in two arms, so the output's dataset needs the column %s.", arm
      ))
    }
    keys <- function(frame) {
      with_column(take_columns(frame, data$subject), arm, as_text(frame[[arm]]))
    }
    find <- function(others) match_rows(keys(rows), keys(others), c(data$subject, arm))
    position <- find(population$subjects)
    included <- !is.na(position) | (included & is.na(find(population$all_rows)))
  }
  list(position = position, included = included)
}

#' A row must be counted where the denominator has its subject.
refuse_mismatched_rows <- function(data, population, output) {
  is_denominator <- has_trait(output, "counts the population")
  shared <- c(
    if (is_denominator || population$is_crossover) data$treatment[["variable"]],
    if (is_denominator) intersect(data$by, names(data$subjects))
  )
  keys <- union(data$subject, shared)
  strays <- if (length(shared)) is.na(match_rows(data$rows, data$subjects, keys))
  if (any(strays)) {
    refuse("population-mismatch", sprintf(
      "The population %s has no row for %s. Take %s from the population's dataset, or %s",
      output[["population"]][["name"]],
      name_records(take_rows(take_columns(data$rows, keys), strays)),
      paste(shared, collapse = " and "),
      "for a crossover trial give the population one row for each subject and treatment."
    ))
  }
}
