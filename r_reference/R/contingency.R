# Tests on a matrix of counts. Empty rows and columns are left out first.

#' The table without empty rows and columns, or NULL if that leaves nothing to test.
testable_counts <- function(counts) {
  filled <- counts[rowSums(counts) > 0, colSums(counts) > 0, drop = FALSE]
  if (min(dim(filled)) >= 2) filled
}

#' Pearson's chi-square without continuity correction.
pearson_test <- function(counts) {
  counts <- testable_counts(counts)
  if (is.null(counts)) {
    return(c(chi_square = NA_real_, df = NA_real_, p_value = NA_real_))
  }
  # The warning is about small expected counts; the plan has chosen the test.
  test <- suppressWarnings(stats::chisq.test(counts, correct = FALSE))
  c(chi_square = test$statistic[[1]], df = test$parameter[[1]], p_value = test$p.value)
}

#' The two-sided p-value of Fisher's exact test, for a table of any shape; never simulated.
#' The network algorithm stops when its workspace (of 4-byte words) is full, so that is raised.
fisher_exact_p <- function(counts, workspaces = c(2e5, 5e6, 5e7)) {
  counts <- testable_counts(counts)
  if (is.null(counts)) {
    return(NA_real_)
  }
  for (workspace in workspaces[within_fisher_limit(counts)]) {
    p_value <- tryCatch(
      stats::fisher.test(counts, workspace = workspace, conf.int = FALSE)$p.value,
      error = function(error) if (!grepl("FEXACT", conditionMessage(error))) stop(error)
    )
    if (!is.null(p_value)) {
      return(min(p_value, 1))
    }
  }
  refuse("too-large", sprintf(
    "A %d by %d table of %.0f is too large for Fisher's exact test. Pool levels or use chi-square.",
    nrow(counts), ncol(counts), sum(counts)
  ))
}

#' Whether Good's (1976) estimate of the number of tables with these margins is within the limit.
within_fisher_limit <- function(counts) {
  log_sharings <- function(totals, cells) sum(lchoose(totals + cells - 1, totals))
  log_tables <- log_sharings(rowSums(counts), ncol(counts)) +
    log_sharings(colSums(counts), nrow(counts)) - log_sharings(sum(counts), length(counts))
  length(counts) == 4 || log_tables <= log(10) * min(4 + max(dim(counts)), 10)
}

#' Fisher's test of each column of `n` out of `size`, matrices with a row for each arm.
#' Each distinct table is tested once, since most lines of a safety table have the same few counts.
fisher_by_column <- function(n, size) {
  tables <- combination_index(asplit(rbind(n, size), 1), ncol(n))
  p_values <- vapply(match(seq_len(max(tables, 0L)), tables), function(column) {
    fisher_exact_p(cbind(n[, column], size[, column] - n[, column]))
  }, 0)
  p_values[tables]
}
