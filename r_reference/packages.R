# Rscript packages.R versions|install LIBRARY PACKAGE...

arguments <- commandArgs(trailingOnly = TRUE)
own_library <- arguments[2]
packages <- arguments[-(1:2)]
.libPaths(c(own_library, .libPaths()))

if (arguments[1] == "versions") {
  for (name in Filter(function(name) nzchar(system.file(package = name)), packages)) {
    cat("found", name, format(utils::packageVersion(name)), "\n")
  }
} else {
  # With no mirror configured, R would ask for one. The first of its own list is the default.
  repositories <- getOption("repos")
  unset <- repositories == "@CRAN@"
  if (any(unset)) repositories[unset] <- utils::getCRANmirrors(local.only = TRUE)$URL[1]
  options(timeout = max(300, getOption("timeout")))
  utils::install.packages(packages, lib = own_library, repos = repositories)
}
