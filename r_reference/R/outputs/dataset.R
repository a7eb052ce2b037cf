# Method `dataset`: a derived dataset, compared by key and cell.

traits_dataset <- function(options) {
  c("grouped", if (is.null(options[["columns"]])) "takes all columns")
}

output_dataset <- function(data, options) {
  if (is.null(options[["columns"]])) options[["columns"]] <- data$dataset_columns
  list(record_table("dataset", data, options, ranked = FALSE))
}
