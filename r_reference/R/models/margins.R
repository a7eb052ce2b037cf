# Tests of non-inferiority and equivalence: docs/methods/margins.md.

#' Table `margin_tests` in a list, or an empty list without the option `margin`.
#'
#' `table` is the result table whose rows are tested, or NULL if the output has none. For a `ratio`,
#' `se` is on the log scale. Without `df` the test is normal. `score(margin)`, if given, returns the
#' rows' test statistics in place of Wald's.
margin_tests <- function(table, options, ratio = FALSE, se = table$frame[["se"]],
                         df = table$frame[["df"]], score = NULL) {
  margins <- unlist(options[["margin"]][c("lower", "upper")])
  if (!length(margins)) {
    return(list())
  }
  if (is.null(table)) {
    refuse("no-contrast", paste(
      "`margin` tests a contrast between arms, and this output has none.",
      "Give it a treatment with two or more arms, and put the treatment in any model."
    ))
  }
  frame <- table$frame
  if (is.null(score)) {
    link <- if (ratio) log else identity
    score <- function(margin) (link(frame[["estimate"]]) - link(margin)) / se
  }
  tests <- Map(function(side, margin) {
    statistic <- finite_or_missing(score(margin))
    is_lower <- side == "lower"
    list(
      test_statistic = statistic,
      p_value = stats::pt(statistic, if (is.null(df)) Inf else df, lower.tail = !is_lower),
      shown = is_met(if (is_lower) frame[["lower"]] > margin else frame[["upper"]] < margin)
    )
  }, names(margins), margins)
  keys <- take_columns(frame, setdiff(table$keys, "measure"))
  list(result_table("margin_tests", c(names(keys), "test"), margin_frame(keys, tests)))
}

#' Each row of `keys` with its one test, or with its two and their intersection.
margin_frame <- function(keys, tests) {
  tests <- if (length(tests) == 1) {
    list("non-inferiority" = tests[[1]])
  } else {
    list("lower-margin" = tests$lower, "upper-margin" = tests$upper, equivalence = list(
      test_statistic = NA_real_,
      p_value = pmax(tests$lower$p_value, tests$upper$p_value),
      shown = tests$lower$shown & tests$upper$shown
    ))
  }
  stacked <- stack_frames(unname(Map(function(label, test) {
    decision <- ifelse(test$shown, "shown", "not shown")
    new_frame(c(keys, test = label, test[1:2], list(decision = decision)), nrow(keys))
  }, names(tests), tests)))
  take_rows(stacked, order(rep(seq_len(nrow(keys)), length(tests))))
}

#' The table of that name in a list of tables, or NULL.
table_named <- function(tables, name) Find(function(table) table$name == name, tables)
