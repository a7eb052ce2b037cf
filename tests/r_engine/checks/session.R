people <- data.frame(ID = c("a", "b", "c"), ARM = c("A", "B", "A"), SEX = c("F", NA, "F"))

session_of <- function(output, datasets = list()) {
  output <- c(output, list(dataset = "people", columns = names(people)))
  study <- list(subject = "ID", datasets = datasets, outputs = list(only = output))
  new_session(study, function(name) people)
}

check("an output is computed once, and warns on every call", {
  engine$runs <- 0
  engine$output_probe <- function(data, options) {
    engine$runs <- engine$runs + 1
    warning("Take care.")
    list()
  }
  session <- session_of(list(method = "probe"))
  warned <- function() tryCatch(compute_output(session, "only"), warning = conditionMessage)
  expect_same(c(warned(), warned()), rep("Take care.", 2))
  expect_same(engine$runs, 1)
})

check("groups see their own subjects, and their tables are stacked under the `by` keys", {
  engine$output_probe <- function(data, options) {
    list(result_table("sizes", NULL, data.frame(subjects = nrow(data$subjects))))
  }
  output <- list(method = "probe", by = "SEX", population = list(name = "all", dataset = "people"))
  table <- compute_output(session_of(output), "only")[[1]]
  expect_same(table$keys, "SEX")
  expect_same(table$frame, data.frame(SEX = c(NA, "F"), subjects = c(1, 2)))
})

check("a refusal names its group", {
  engine$output_probe <- function(data, options) refuse("no-variation", "Flat.")
  session <- session_of(list(method = "probe", by = "ARM"))
  expect_refusal(compute_output(session, "only"), "no-variation", "^ARM A: Flat")
})

check("a refusal names its dataset and step, and the steps before it can still be seen", {
  steps <- list(
    list(step = "filter", where = operation("==", column("ARM"), constant("A"))),
    list(step = "join", dataset = "people", columns = "SEX", by = "ARM", how = "left")
  )
  session <- session_of(list(), list(joined = list(from = "people", steps = steps)))
  for (attempt in 1:2) {
    expect_refusal(
      derived_dataset(session, "joined"), "duplicate-rows", "^dataset joined, step 2 .join.*ARM A"
    )
  }
  expect_same(derived_dataset(session, "joined", steps = 1)$ID, c("a", "c"))
  expect_same(derived_dataset(session, "joined", steps = 0), people)
})

check("contrasts put control first, then each later arm minus an earlier one", {
  pairs <- arm_pairs(list(levels = c("A", "P", "B"), control = "P"), "all")
  expect_same(pairs$contrast, c("A - P", "B - P", "B - A"))
})

program_table <- function(code) {
  program <- list(file = tempfile(fileext = ".R"), `function` = "f", keys = "arm")
  writeLines(code, program$file)
  compute_output(session_of(list(method = "program", program = list(r = program))), "only")[[1]]
}

check("a program's long table is made wide, and its names stay its own", {
  table <- program_table(c(
    "refuse <- 1",
    "f <- function(d) data.frame(arm = factor(d$ARM), statistic = c('n', 'n', 'sd'), value = 1:3)"
  ))
  stopifnot(identical(table$frame, data.frame(arm = c("A", "B"), n = c(1, 2), sd = c(3, NA))))
  stopifnot(is.function(refuse))
})

check("a program's times come back as times, on their own clock", {
  returned <- function(x, given = NA) as_text(program_column(x, "X", given))
  expect_same(returned(as.POSIXct("2021-05-23 09:30", "Asia/Tokyo")), "2021-05-23T09:30:00")
  expect_same(returned(as.POSIXct("2021-05-23", "UTC")), "2021-05-23")
  expect_same(returned(as.POSIXct("2021-05-23", "UTC"), "datetime"), "2021-05-23T00:00:00")
  expect_same(returned(as.difftime(90, units = "mins"), "time"), "01:30:00")
  expect_same(returned(as.difftime(90, units = "mins")), "90")
})

check("a program that fails is refused with the reason", {
  expect_refusal(program_table("f <- function(d) stop('Oops')"), "program-failed", "Oops")
  expect_refusal(program_table("f <- function("), "program-failed", "failed")
  expect_refusal(program_table("g <- identity"), "program-failed", "does not define")
  expect_refusal(program_table("f <- nrow"), "program-failed", "must return a data frame")
  expect_refusal(program_table("f <- identity"), "program-failed", "`keys`")
})
