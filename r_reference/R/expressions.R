# Evaluates the trees of docs/expressions.md. Plan text is never parsed as R.

#' A value for each row. A condition is logical and never missing.
evaluate <- function(tree, frame) {
  op <- tree[["op"]]
  # `number` and `text` name both constants and functions, so only `args` tells a call.
  if (is.null(tree[["args"]])) {
    return(evaluate_leaf(tree, frame))
  }
  switch(op,
    "in" = ,
    not_in = evaluate_membership(op, tree[["args"]], frame),
    concat = ,
    replace = ,
    contains = ,
    starts_with = ,
    substring = evaluate_with_constants(op, tree[["args"]], frame),
    apply_operator(op, lapply(tree[["args"]], evaluate, frame))
  )
}

evaluate_leaf <- function(tree, frame) {
  switch(tree[["op"]],
    column = frame[[tree[["name"]]]],
    number = rep(as.numeric(tree[["value"]]), nrow(frame)),
    text = rep(tidy_text(tree[["value"]]), nrow(frame)),
    null = rep(NA_real_, nrow(frame))
  )
}

is_text_constant <- function(tree) is.character(tree[["value"]])

#' Whether each row meets a condition. Every row meets an absent one.
holds <- function(tree, frame) {
  if (is.null(tree)) rep(TRUE, nrow(frame)) else is_met(evaluate(tree, frame))
}

is_met <- function(x) if (is.logical(x)) x & !is.na(x) else logical(length(x))

rows_where <- function(frame, tree) {
  if (is.null(tree)) frame else take_rows(frame, holds(tree, frame))
}

apply_operator <- function(op, args) {
  x <- args[[1]]
  switch(op,
    or = Reduce(`|`, lapply(args, is_met)),
    and = Reduce(`&`, lapply(args, is_met)),
    not = !is_met(x),
    "==" = ,
    "!=" = ,
    "<" = ,
    "<=" = ,
    ">" = ,
    ">=" = compares(x, op, args[[2]]),
    "+" = ,
    "-" = add_or_subtract(op, x, args[[2]]),
    missing = is.na(x),
    "if" = ,
    case = first_case(args),
    coalesce = Reduce(fill_missing, common_type(args)),
    min = extreme_of(pmin, args),
    max = extreme_of(pmax, args),
    count = Reduce(`+`, lapply(args, is_met), 0),
    text = as_text(x),
    number = convert_or(parse_number, args),
    date = convert_or(as_date, args),
    datetime = convert_or(as_datetime, args),
    time = convert_or(as_time, args),
    hours = convert_or(hours_between, args, count = 2),
    year = as.POSIXlt(as_date(x))$year + 1900,
    month = as.POSIXlt(as_date(x))$mon + 1,
    day = as.numeric(as.POSIXlt(as_date(x))$mday),
    upper = change_case(x, letters, LETTERS),
    lower = change_case(x, LETTERS, letters),
    length = as.numeric(nchar(as_text(x), keepNA = TRUE)),
    apply_arithmetic(op, lapply(args, as.numeric))
  )
}

apply_arithmetic <- function(op, args) {
  f <- switch(op,
    "*" = `*`,
    "/" = `/`,
    "^" = `^`,
    negate = `-`,
    abs = abs,
    sqrt = sqrt,
    log = log,
    exp = exp,
    floor = function(x) floor(snap_to_integer(x)),
    ceiling = function(x) ceiling(snap_to_integer(x)),
    round = round_half_away,
    stop("Unknown operator: ", op)
  )
  result <- finite_or_missing(suppressWarnings(do.call(f, args)))
  # R takes NA^0 and 1^NA to be 1.
  replace(result, Reduce(`|`, lapply(args, is.na)), NA)
}

add_or_subtract <- function(op, a, b) {
  added <- function(a, b) finite_or_missing(if (op == "+") a + b else a - b)
  if (xor(is_date(a), is_date(b))) {
    days <- function(x) floor(snap_to_integer(as.numeric(x)))
    .Date(added(days(a), days(b)))
  } else if (xor(is_datetime(a), is_datetime(b))) {
    new_datetime(added(as.numeric(a), as.numeric(b)))
  } else {
    difference_of(a, if (op == "+") -as.numeric(b) else b)
  }
}

#' Converts the first `count` arguments. A further one is the result where they cannot be read.
convert_or <- function(convert, args, count = 1) {
  given <- args[seq_len(count)]
  result <- do.call(convert, given)
  if (length(args) == count) {
    return(result)
  }
  unread <- is.na(result) & !Reduce(`|`, lapply(given, is.na))
  first_case(list(unread, args[[count + 1]], result))
}

evaluate_membership <- function(op, args, frame) {
  x <- evaluate(args[[1]], frame)
  items <- args[-1]
  # Text that holds no time can only equal the same text, so a long list of it is matched at once.
  is_plain <- is.character(x) & vapply(items, function(item) {
    is_text_constant(item) && !grepl(":", item[["value"]], fixed = TRUE)
  }, NA)
  texts <- tidy_text(vapply(items[is_plain], function(item) item[["value"]], ""))
  found <- if (length(texts)) x %in% texts else logical(length(x))
  for (item in items[!is_plain]) found <- found | compares(x, "==", evaluate(item, frame))
  !is.na(x) & (if (op == "in") found else !found)
}

#' `case(c1, a, c2, b, ..., otherwise)`, of which `if` is the shortest form.
first_case <- function(args) {
  conditions <- seq(1L, length(args) - 1L, by = 2L)
  values <- args[-conditions]
  if (length(args) %% 2 == 0) values <- c(values, list(rep(NA_real_, length(args[[1]]))))
  values <- common_type(values)
  result <- values[[length(values)]]
  for (i in rev(seq_along(conditions))) {
    met <- is_met(args[[conditions[i]]])
    result[met] <- values[[i]][met]
  }
  if (is.logical(result)) is_met(result) else result
}

fill_missing <- function(x, fallback) replace(x, is.na(x), fallback[is.na(x)])

extreme_of <- function(choose, args) {
  args <- common_type(args)
  typed_like(do.call(choose, c(lapply(args, as.numeric), na.rm = TRUE)), args[[1]])
}

parse_number <- function(x) {
  if (is.numeric(x) || is_time(x)) {
    return(as.numeric(x))
  }
  on_distinct(as_text(x), function(text) {
    decimal <- grepl("^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?\\z", text, perl = TRUE)
    finite_or_missing(as.numeric(replace(text, !decimal, NA)))
  })
}

change_case <- function(x, from, to) {
  on_distinct(as_text(x), function(text) {
    chartr(paste(from, collapse = ""), paste(to, collapse = ""), text)
  })
}

#' The text functions whose constants are taken as typed, with their spaces.
evaluate_with_constants <- function(op, args, frame) {
  as_typed <- function(arg) {
    if (is_text_constant(arg)) rep(arg[["value"]], nrow(frame)) else as_text(evaluate(arg, frame))
  }
  if (op == "concat") {
    parts <- lapply(lapply(args, as_typed), function(x) replace(x, is.na(x), ""))
    return(tidy_text(do.call(paste0, parts)))
  }
  if (op == "substring") {
    text <- as_text(evaluate(args[[1]], frame))
    start <- evaluate(args[[2]], frame)
    size <- if (length(args) > 2) evaluate(args[[3]], frame) else Inf
    limit <- .Machine$integer.max
    return(tidy_text(substr(text, pmin(start, limit), pmin(start + size - 1, limit))))
  }
  text <- as_typed(args[[1]])
  part <- args[[2]][["value"]]
  switch(op,
    contains = grepl(part, text, fixed = TRUE),
    starts_with = is_met(startsWith(text, part)),
    replace = tidy_text(gsub(part, args[[3]][["value"]], text, fixed = TRUE))
  )
}
