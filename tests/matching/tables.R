# Three tables of the simulated trial, computed in plain R and written by r2rtf.
library(r2rtf)
# r2rtf uses this operator, which base R has only from version 4.4.
`%||%` <- function(x, y) if (is.null(x)) y else x
arms <- c("Placebo", "Drug Low Dose", "Drug High Dose")
adsl <- read.csv("adsl.csv")
adsl$arm <- factor(adsl$TRT01P, arms)
sizes <- table(adsl$arm)
heading <- paste0(" | ", paste0(arms, " (N=", sizes, ")", collapse = " | "))

fixed <- function(x, digits) {
  sprintf("%.*f", digits, sign(x) * floor(abs(x) * 10^digits + 0.5 + 1e-9) / 10^digits)
}
share <- function(rows) {
  n <- table(adsl$arm[adsl$USUBJID %in% rows$USUBJID])
  paste0(n, " (", fixed(100 * n / sizes, 1), "%)")
}
write_table <- function(lines, title, name) {
  as.data.frame(do.call(rbind, lines)) |>
    rtf_title(title) |>
    rtf_colheader(heading) |>
    rtf_body(text_justification = c("l", "c", "c", "c"), text_convert = FALSE) |>
    rtf_footnote("The data are simulated.") |>
    rtf_encode() |>
    write_rtf(name)
}
section <- function(label) c(label, "", "", "")

described <- function(label, column) {
  by_arm <- function(f, digits) fixed(tapply(adsl[[column]], adsl$arm, f), digits)
  list(
    section(label),
    c("  n", by_arm(length, 0)),
    c("  Mean (SD)", paste0(by_arm(mean, 1), " (", by_arm(sd, 2), ")")),
    c("  Median", by_arm(median, 2)),
    c("  Min, Max", paste0(by_arm(min, 1), ", ", by_arm(max, 1)))
  )
}
sexes <- list(
  section("Sex"),
  c("  Female", share(adsl[adsl$SEX == "F", ])),
  c("  Male", share(adsl[adsl$SEX == "M", ]))
)
write_table(
  c(described("Age (years)", "AGE"), described("Baseline weight (kg)", "WEIGHTBL"), sexes),
  "Baseline characteristics", "baseline.rtf"
)

adae <- read.csv("adae.csv")
lines <- list()
for (system in split(adae, adae$AEBODSYS)) {
  terms <- lapply(split(system, system$AEDECOD), function(rows) {
    c(paste0("  ", tools::toTitleCase(tolower(rows$AEDECOD[1]))), share(rows))
  })
  lines <- c(lines, list(c(system$AEBODSYS[1], share(system))), unname(terms))
}
write_table(lines, "Adverse events", "events.rtf")

advs <- merge(read.csv("advs.csv"), adsl)
lines <- list()
for (parameter in split(advs, advs$PARAM)) {
  lines <- c(lines, list(section(parameter$PARAM[1])))
  for (visit in split(parameter, parameter$AVISITN)) {
    cells <- lapply(c("AVAL", "CHG"), function(column) {
      by_arm <- function(f, digits) fixed(tapply(visit[[column]], visit$arm, f), digits)
      paste0(by_arm(mean, 2), " (", by_arm(sd, 3), ")")
    })
    lines <- c(lines, list(
      c(paste0("  ", visit$AVISIT[1], ", mean (SD)"), cells[[1]]),
      c(paste0("  Change from baseline to ", visit$AVISIT[1], ", mean (SD)"), cells[[2]])
    ))
  }
}
write_table(lines, "Vital signs", "vitals.rtf")
