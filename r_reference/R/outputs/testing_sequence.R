# Tests of several outputs' hypotheses: "Over outputs" in docs/methods/multiplicity.md.

contrast_tables <- c("differences", "hazard_ratios", "rate_ratios", "odds_ratios", "ratios")

output_testing_sequence <- function(data, options) {
  hypotheses <- options[["hypotheses"]]
  evidence <- lapply(hypotheses, hypothesis_evidence, data)
  frame <- list(
    hypothesis = vapply(hypotheses, `[[`, "", "label"),
    p_value = vapply(evidence, `[[`, 0, "p_value")
  )
  counts <- !is.na(frame$p_value) & vapply(evidence, `[[`, NA, "is_better")
  p <- ifelse(counts, frame$p_value, 1)
  decide <- function(p) ifelse(p <= data$alpha, "rejected", "not rejected")
  procedure <- options[["procedure"]]
  if (is.null(procedure)) {
    reached <- c(TRUE, cumsum(p > data$alpha) == 0)[seq_along(p)]
    frame$decision <- ifelse(reached, decide(p), "not tested")
    return(list(result_table("sequence", "hypothesis", new_frame(frame))))
  }
  is_graph <- procedure == "graph"
  frame$adjusted_p <- if (is_graph) graph_p_values(hypotheses, p) else stats::p.adjust(p, procedure)
  frame$decision <- decide(frame$adjusted_p)
  source <- if (is_graph) "graphicalMCP::graph_test_shortcut" else "stats::p.adjust"
  list(result_table("sequence", "hypothesis", new_frame(frame), source))
}

#' The two-sided `p_value` of a hypothesis, and whether its estimate lies the `better` way.
hypothesis_evidence <- function(hypothesis, data) {
  table <- named_rows(hypothesis, data, if (is.null(hypothesis[["table"]])) {
    contrast_tables
  } else {
    hypothesis[["table"]]
  })
  row <- table$frame
  if (nrow(row) != 1) {
    refuse("no-match", sprintf(
      "Hypothesis %s names %d rows of table %s of output %s. Add `keys` that leave one.",
      hypothesis[["label"]], nrow(row), table$name, hypothesis[["output"]]
    ))
  }
  sides <- if (table$name == "margin_tests" && row[["test"]] != "equivalence") 2 else 1
  effect <- row[["estimate"]] - if (endsWith(table$name, "ratios")) 1 else 0
  better <- hypothesis[["better"]]
  list(
    p_value = min(sides * row[["p_value"]], 1),
    is_better = is.null(better) || isTRUE(if (better == "lower") effect < 0 else effect > 0)
  )
}

graph_p_values <- function(hypotheses, p) {
  labels <- vapply(hypotheses, `[[`, "", "label")
  weights <- vapply(hypotheses, function(hypothesis) sum(hypothesis[["weight"]]), 0)
  transitions <- do.call(rbind, lapply(hypotheses, function(hypothesis) {
    shares <- hypothesis[["passes"]]
    c(0, as.numeric(shares))[1 + match(labels, names(shares), nomatch = 0)]
  }))
  graph <- graphicalMCP::graph_create(unname(weights), unname(transitions))
  # graphicalMCP stops where a p-value of 0 meets a weight of 0.
  test <- graphicalMCP::graph_test_shortcut(graph, pmax(p, .Machine$double.xmin))
  pmin(unname(test$outputs$adjusted_p), 1)
}
