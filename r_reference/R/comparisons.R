# How two values compare, and when numbers are equal but for rounding: docs/expressions.md.

#' -1, 0 or 1 as `a` is below, on or above `b`; missing if either is.
compare_values <- function(a, b) {
  if (!has_values(a) || !has_values(b)) {
    return(rep(NA_real_, max(length(a), length(b)) * (length(a) && length(b))))
  }
  kinds <- c(kind_of(a), kind_of(b))
  if ("text" %in% kinds) {
    compare_with_text(a, b, read = if ("time" %in% kinds) clock_time else full_datetime)
  } else if ("date" %in% kinds) {
    sign(as.numeric(as_date(a)) - as.numeric(as_date(b)))
  } else if ("number" %in% kinds) {
    compare_numbers(as.numeric(a), as.numeric(b))
  } else {
    sign(as.numeric(a) - as.numeric(b))
  }
}

#' By time where `read` finds one on both sides, and otherwise by code point.
compare_with_text <- function(a, b, read) {
  texts <- list(as_text(a), as_text(b))
  ranked <- sorted_values(unlist(texts))
  by_text <- sign(match(texts[[1]], ranked) - match(texts[[2]], ranked))
  second <- as.numeric(read(b))
  if (has_values(second)) fill_missing(sign(as.numeric(read(a)) - second), by_text) else by_text
}

compare_numbers <- function(a, b) {
  both_zero <- (a == 0 | b == 0) & abs(a - b) < 1e-12
  ((a > b) - (a < b)) * !(nearly_equal(a, b) | both_zero)
}

nearly_equal <- function(a, b) {
  gap <- abs(a - b)
  a == b | (gap < 1e-6 & gap <= 1e-10 * pmax(abs(a), abs(b)))
}

#' `a op b` for a comparison operator's name; false where either is missing.
compares <- function(a, op, b) {
  signs <- switch(op,
    "==" = 0,
    "!=" = c(-1, 1),
    "<" = -1,
    "<=" = c(-1, 0),
    ">" = 1,
    ">=" = c(0, 1)
  )
  compare_values(a, b) %in% signs
}

#' `a - b` as a number, which is exactly 0 where they are equal but for rounding.
difference_of <- function(a, b) {
  gap <- as.numeric(a) - as.numeric(b)
  if (is_datetime(a)) {
    return(to_microseconds(gap))
  }
  finite_or_missing(replace(gap, which(nearly_equal(as.numeric(a), as.numeric(b))), 0))
}

#' Numbers that are integers but for rounding become those integers.
snap_to_integer <- function(x) {
  on_integer <- compares(x, "==", round(x))
  replace(x, on_integer, round(x[on_integer]))
}
