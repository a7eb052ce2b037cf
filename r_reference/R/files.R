# A second reading of SAS files, so that a misreading cannot agree with itself.

# Writes the stored values of some columns into `folder`, for comparisons/data/crosscheck.py.
# `names` gets every column's name. The column at position 3 gives the doubles `3.numbers`, or
# `3.texts`, its distinct strings as the file's own bytes, and `3.codes`, one integer for each row.
export_with_haven <- function(path, format, positions, folder) {
  native <- format == "sas7bdat"
  read <- function(...) {
    # Latin-1 has a character for every byte, so the bytes can be recovered.
    if (native) {
      return(haven::read_sas(path, encoding = "ISO-8859-1", ..., .name_repair = "minimal"))
    }
    haven::read_xpt(path, ..., .name_repair = "minimal")
  }
  write_texts <- function(texts, file) {
    bytes <- if (native) iconv(texts, "UTF-8", "latin1") else texts
    writeBin(bytes, file.path(folder, file), useBytes = TRUE)
  }
  all_names <- names(read(n_max = 0))
  write_texts(all_names, "names")
  positions <- intersect(as.integer(positions), seq_along(all_names))
  # haven skips columns by name, which fails for a name that is not ASCII.
  selects <- !any(grepl("[^ -~]", all_names, useBytes = TRUE))
  table <- if (selects) read(col_select = !!positions) else read()[positions]
  for (index in seq_along(positions)) {
    values <- stored_values(table[[index]])
    if (is.character(values)) {
      distinct <- unique(values)
      write_texts(distinct, paste0(positions[[index]], ".texts"))
      values <- match(values, distinct) - 1L
    }
    ending <- if (is.integer(values)) ".codes" else ".numbers"
    writeBin(values, file.path(folder, paste0(positions[[index]], ending)))
  }
  rm(table)
  gc()
}

# haven moves what it takes for a date or a date-time from SAS's epoch of 1960 to R's of 1970.
stored_values <- function(column) {
  values <- as.vector(unclass(column))
  if (is.character(values)) {
    return(values)
  }
  days <- if (inherits(column, "Date")) 1 else if (inherits(column, "POSIXct")) 86400 else 0
  as.double(values) + 3653 * days
}
