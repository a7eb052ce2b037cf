# Warnings about installed versions whose release notes admit to wrong results.
# mmrm's fault in emmeans() before 0.3.19 cannot reach an output: see `with_fixed_effects_grid`.

installed_version <- function(package) package_version(getNamespaceVersion(package))

warn_of_version <- function(package, corrected_in, fault) {
  version <- installed_version(package)
  if (version < corrected_in) {
    warning(sprintf(
      "%s %s %s. Install %s or later: `sap-parity doctor` gives the command.",
      package, format(version), fault, corrected_in
    ), call. = FALSE)
  }
}

warn_of_old_mmrm <- function(structure) {
  if (structure %in% c("cs", "csh")) {
    warn_of_version("mmrm", "0.3.16", paste(
      "can diverge on", structure, "with a negative correlation, and gives it other parameters,",
      "which changes full Kenward-Roger"
    ))
  }
  warn_of_version("mmrm", "0.3.14", "may not give the same fit twice")
}

warn_of_old_rbmi <- function() {
  warn_of_version("rbmi", "1.7.0", "has not been shown to use random numbers in the expected order")
}
