# Writes one small table in each format that R can write, into the working directory.

records <- data.frame(
  SITE = c("006", " 701 ", ""),
  NAME = c("M\u00fcller", "NA", NA),
  AVAL = c(0, -1 / 3, NA),
  ADT = as.Date(c("2014-01-03", NA, "1959-12-31")),
  ADTM = as.POSIXct(c("2014-01-03 10:00:00", "2014-01-04 00:00:00", NA), tz = "UTC")
)
attr(records$AVAL, "label") <- "Analysis Value"
haven::write_xpt(records, "five.xpt", version = 5)
haven::write_xpt(records, "eight.xpt", version = 8)
haven::write_sas(records, "native.sas7bdat")
saveRDS(records, "gzip.rds")
saveRDS(tibble::as_tibble(records), "xz.rds", compress = "xz")
saveRDS(records, "bzip.rds", compress = "bzip2", version = 2)
# From R 4.3, write.csv would leave the time off a date-time at midnight.
write.csv(transform(records, ADTM = format(ADTM, "%F %T")), "quoted.csv", row.names = FALSE)
save(records, file = "workspace.rds")
other <- data.frame(X = 1)
count <- 1
save(count, records, file = "one.rda", compress = "bzip2")
save(other, records, file = "two.RData", version = 2)
saveRDS(1:3, "vector.rds")

long <- data.frame(A_NAME_LONGER_THAN_EIGHT = c(1e-70, haven::tagged_na("A"), 1e70), B = 1:3)
attr(long[[1]], "label") <- strrep("A long label. ", 5)
haven::write_xpt(long, "long.xpt", version = 8)
haven::write_xpt(data.frame(X = c(1, NA, 0)), "narrow.xpt", version = 5)
haven::write_xpt(records[0, ], "none.xpt", version = 5)
set.seed(1)
doubles <- data.frame(X = rnorm(2000) * 10^runif(2000, -60, 60))
haven::write_xpt(doubles, "doubles.xpt", version = 5)
saveRDS(doubles, "doubles.rds")

saveRDS(data.frame(
  sequence = 1:3,
  deferred = as.character(c(1.5, 1e5, NA)),
  sorted = sort(c(3, 1, 2)),
  whole = c(1L, NA, -5L),
  flag = c(TRUE, NA, FALSE),
  arm = factor(c("b", NA, "a"), levels = c("b", "a")),
  latin = iconv("\u00e9", "UTF-8", "latin1"),
  local = as.POSIXct("2014-07-01 10:00:00.25", tz = "America/New_York")
), "kinds.rds")

# The cards package keeps levels, statistics and compiled formatting functions in list columns.
formatter <- compiler::cmpfun(function(x) if (x > 0) format(round(x, 1), nsmall = 1) else sum(x))
saveRDS(tibble::tibble(
  fmt_fn = list(formatter, stats::sd, sum),
  level = list(factor("F", levels = c("M", "F")), "x", NULL),
  stat = list(1 / 3, 2L, c(1, 2))
), "lists.rds")

local({
  old <- options(scipen = 999)
  on.exit(options(old))
  saveRDS(data.frame(X = as.character(c(1e5, 1e-4, 1e20))), "scipen.rds")
})

# The same slots as lubridate's class, which need not be installed.
units <- c("year", "month", "day", "hour", "minute")
period <- setClass("Period", contains = "numeric", slots = setNames(rep("numeric", 5), units))
span <- setClass("Interval", contains = "numeric", slots = c(start = "numeric"))
save_column <- function(column, file) saveRDS(list2DF(list(X = column)), file)
save_column(period(15, year = 0, month = 0, day = 0, hour = 10, minute = 30), "period.rds")
save_column(period(0, year = 0, month = 1, day = 0, hour = 0, minute = 0), "months.rds")
save_column(span(60, start = 0), "interval.rds")
save_column(bit64::as.integer64(c("9007199254740993", NA)), "long.rds")
save_column(bit64::as.integer64(c(5, NA)), "short.rds")
save_column(structure(c(0, Inf), class = "Date"), "infinite.rds")

# Enough strings to be scanned in bulk, some of them made to look like the bytes between strings.
texts <- c(
  NA, "", "a", "\t\t\t\t", "123456789", "12345678", "123456780", "\u00e9",
  iconv("\u00e8", "UTF-8", "latin1"), paste0(strrep("x", 300), 1:2), strrep("y", 2304)
)
chosen <- sample(length(texts), 20000, replace = TRUE)
saveRDS(data.frame(N = chosen, X = texts[chosen], Y = rev(texts[chosen])), "strings.rds")

formatted <- function(values, format) structure(values, format.sas = format)
timed <- data.frame(
  ATM = hms::hms(c(34200, NA, 36900.5)),
  ZONED = formatted(c(1704362400, 0, NA), "E8601DZ25"),
  AMPM = formatted(c(1704362400, 0.1, NA), "DATEAMPM"),
  HHMM = formatted(c(34200, 0, NA), "HHMM5"),
  OPEN = as.Date(c("2014-01-03", "9999-12-31", NA)),
  AVAL = formatted(c(1, haven::tagged_na("A", "Z")), "8.2"),
  TERM = c("  indented", "QQ", "")
)
haven::write_xpt(timed, "timed.xpt", version = 8, label = "Times")
haven::write_sas(timed, "timed.sas7bdat")
timed$AVAL[2] <- haven::tagged_na("b")
saveRDS(transform(timed, HHMM = NA)[c("TERM", "AVAL", "HHMM")], "tagged.rds")
