# Method `incidence`: subjects and events on each line of a hierarchy of terms.

traits_incidence <- c("grouped", "runs without rows", "counts the population")

output_incidence <- function(data, options) {
  layout <- table_layout(data, options)
  terms <- lapply(take_columns(data$rows, options[["terms"]]), function(values) {
    replace(as_text(values), is.na(values), "Uncoded")
  })
  grades <- options[["grade"]]
  if (!is.null(grades)) {
    column <- grades[["variable"]]
    grades$index <- level_index(data$rows[[column]], grades[["levels"]], column)
  }
  sizes <- population_denominators(data, layout, options[["total"]])
  lines <- incidence_lines(terms, rows_on_lines(terms, data, layout, options), layout, options)
  size <- sizes[, lines$group, drop = FALSE]
  n <- count_lines(lines, function(line, count) {
    count_by_arm(layout$arms, line, count, layout$subject)
  })
  rank <- as.numeric(sequence(tabulate(lines$group, layout$groups$count)))
  tables <- list(
    incidence_table(lines, n, size, grades, layout),
    result_table("order", names(lines$keys), with_column(lines$keys, "rank", rank))
  )
  if (isTRUE(options[["fisher"]])) {
    tables <- c(tables, list(incidence_tests(lines$keys, n, size, data$treatment)))
  }
  c(tables, if (!is.null(options[["exposure"]])) exposure_tables(data, options, layout, lines, n))
}

#' For each depth from "any term" inwards, whether each row is counted on a line that is shown.
rows_on_lines <- function(terms, data, layout, options) {
  hides <- c(options[["threshold_hides"]], "records")[1]
  kept <- reaches_threshold(terms, data, layout, options)
  if (hides == "records") {
    return(rep(list(kept), length(terms) + 1L))
  }
  outer <- lapply(seq_len(length(terms) - 1L), function(depth) {
    path <- terms[seq_len(depth)]
    if (hides == "lines") {
      return(reaches_threshold(path, data, layout, options))
    }
    line <- combination_index(c(list(layout$groups$index), path), length(kept))
    line %in% line[kept]
  })
  c(list(rep(TRUE, length(kept))), outer, list(kept))
}

#' Whether each row's line, at the last of `terms`, reaches the threshold in its group.
reaches_threshold <- function(terms, data, layout, options) {
  group <- layout$groups$index
  if (is.null(options[["threshold"]])) {
    return(rep(TRUE, length(group)))
  }
  if (options[["threshold_in"]] == "total") data["treatment"] <- list(NULL)
  line <- combination_index(c(list(group), terms), length(group))
  count <- max(line, 0L)
  arms <- arm_membership(data$rows, data$treatment, total = FALSE)
  n <- count_by_arm(arms, line, count, layout$subject)
  sizes <- population_denominators(data, layout, total = FALSE)
  percent <- finite_or_missing(100 * n / sizes[, group[match(seq_len(count), line)], drop = FALSE])
  reached <- matrix(compares(percent, ">=", options[["threshold"]]), nrow = arms$count)
  (colSums(reached) > 0)[line]
}

#' The lines in display order: their `keys` and `group`, and in `of_row`, for each depth from
#' "any term" inwards, the line on which each row is counted (missing unless it is `counted`).
incidence_lines <- function(terms, counted, layout, options) {
  sorts <- rep_len(as.character(options[["sort"]]), length(terms))
  sorting <- is_sort_arm(layout$arms, options[["sort_arms"]])
  groups <- seq_len(layout$groups$count)
  line <- replace(layout$groups$index, !counted[[1]], NA)

  # Lines are first numbered depth by depth. `paths` holds each line's group and, for each term,
  # its ancestor's place in the sort, with 0 for "(any)", so an outer line precedes its inner ones.
  paths <- cbind(groups, matrix(0L, length(groups), length(terms)))
  labels <- matrix("(any)", length(groups), length(terms))
  of_row <- list(line)
  for (depth in seq_along(terms)) {
    parent <- line
    kept <- counted[[depth + 1L]]
    line[!kept] <- NA
    line[kept] <- combination_index(list(parent[kept], terms[[depth]][kept]), sum(kept))
    count <- max(line, 0L, na.rm = TRUE)
    first <- match(seq_len(count), line)
    place <- seq_len(count)
    if (sorts[depth] == "frequency") {
      n <- count_by_arm(layout$arms, line, count, layout$subject)
      place <- rank(-colSums(n[sorting, , drop = FALSE]), ties.method = "first")
    }
    line <- line + nrow(paths)
    of_row <- c(of_row, list(line))
    paths <- add_inner_lines(paths, parent[first], depth + 1L, place)
    labels <- add_inner_lines(labels, parent[first], depth, terms[[depth]][first])
  }

  shown <- order_by_codes(asplit(paths, 2))
  columns <- lapply(seq_along(terms), function(depth) labels[shown, depth])
  keys <- take_rows(layout$groups$keys, paths[shown, 1])
  list(
    keys = with_columns(keys, stats::setNames(columns, names(terms))),
    group = paths[shown, 1],
    of_row = lapply(of_row, match, shown)
  )
}

#' Appends a copy of each parent's row of a matrix, with one column changed.
add_inner_lines <- function(lines, parents, column, values) {
  inner <- lines[parents, , drop = FALSE]
  inner[, column] <- values
  rbind(lines, inner)
}

is_sort_arm <- function(arms, sort_arms) {
  if (length(sort_arms) && !is.null(arms$labels)) {
    arms$labels %in% sort_arms
  } else {
    seq_len(arms$count) %in% arms$compared
  }
}

#' Adds up `count(line, line_count)` over the depths, each of which fills its own lines.
count_lines <- function(lines, count) {
  Reduce(`+`, lapply(lines$of_row, count, nrow(lines$keys)))
}

incidence_table <- function(lines, n, size, grades, layout) {
  keys <- lines$keys
  grade <- 1L
  steps <- 1L
  if (!is.null(grades)) {
    grade <- grades$index
    steps <- length(grades[["levels"]])
    keys <- cross_frames(keys, new_frame(list(grade = as.character(grades[["levels"]]))))
    size <- size[, rep(seq_len(ncol(size)), each = steps), drop = FALSE]
    n <- count_lines(lines, function(line, count) {
      count_highest_grade(layout, line, count, grade, steps)
    })
  }
  events <- count_lines(lines, function(line, count) {
    count_by_arm(layout$arms, (line - 1L) * steps + grade, count * steps)
  })
  frame <- count_frame(keys, layout$arms, n, size, list(events = events))
  result_table("incidence", c(names(keys), arm_key(layout$arms)), frame)
}

#' Subjects by arm, line and their highest grade on it: those who reach a grade but not the next.
count_highest_grade <- function(layout, line, count, grade, steps) {
  reach <- function(lowest) {
    count_by_arm(layout$arms, replace(line, grade < lowest, NA), count, layout$subject)
  }
  reaching <- lapply(seq_len(steps + 1L), reach)
  n <- matrix(0, layout$arms$count, count * steps)
  for (step in seq_len(steps)) {
    n[, (seq_len(count) - 1L) * steps + step] <- reaching[[step]] - reaching[[step + 1L]]
  }
  n
}

incidence_tests <- function(keys, n, size, treatment) {
  pairs <- arm_pairs(treatment)
  p_values <- lapply(seq_len(nrow(pairs)), function(pair) {
    arms <- match(c(pairs$first[pair], pairs$second[pair]), treatment[["levels"]])
    fisher_by_column(n[arms, , drop = FALSE], size[arms, , drop = FALSE])
  })
  keys <- cross_frames(keys, take_columns(pairs, "contrast"))
  frame <- with_column(keys, "p_value", as.numeric(do.call(rbind, p_values)))
  result_table("tests", names(keys), frame, "stats::fisher.test")
}
