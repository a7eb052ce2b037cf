# The `nca` step: profiles, exclusions and accumulation (docs/methods/pharmacokinetics.md).

nca_columns <- c(
  "CMAX", "TMAX", "CLAST", "TLAST", "AUCLAST", "AUMCLAST", "KEL", "KELN", "KELFROM", "R2", "R2ADJ",
  "THALF", "AUCINF", "AUCINFP", "AUCPEXT", "MRT", "AUCTAU", "AUC24", "CLF", "VZF", "CTROUGH",
  "CMIN", "CAVG", "FLUCT", "SWING", "CMAXD", "AUC24D", "RACMAX", "RAAUC"
)

step_nca <- function(frame, options, context) {
  within <- as.character(options[["within"]])
  keys <- c(context$subject, within)
  samples <- nca_samples(frame, keys, options)
  groups <- row_groups(samples$keys, keys)
  profiles <- unname(split(samples$values, groups$index))
  dose <- vapply(profiles, function(profile) profile$dose[1], 0)
  parameters <- vapply(profiles, profile_parameters, numeric(length(nca_columns)), options)
  parameters <- matrix(parameters, ncol = length(nca_columns), byrow = TRUE)
  colnames(parameters) <- nca_columns
  result <- with_column(groups$keys, options[["dose"]], dose)
  peers <- group_index(result, c(within, options[["dose"]]))
  excluded <- excluded_profiles(parameters, peers, options[["low_profile"]])
  parameters[!is.na(excluded), ] <- NA
  is_reference <- vapply(profiles, function(profile) any(profile$reference), NA)
  reference <- reference_profiles(groups$keys[[context$subject]], is_reference)
  parameters[, c("RACMAX", "RAAUC")] <-
    parameters[, c("CMAX", "AUC24")] / parameters[reference, c("CMAX", "AUC24")]
  columns <- lapply(as.data.frame(parameters), finite_or_missing)
  with_columns(result, c(list(EXCLUDED = excluded), columns))
}

#' The usable samples in time order, as their `keys` and their `values`.
nca_samples <- function(frame, keys, options) {
  marked <- function(option) !is.null(options[[option]]) & holds(options[[option]], frame)
  nominal <- if (is.null(options[["nominal_time"]])) NA else frame[[options[["nominal_time"]]]]
  values <- new_frame(list(
    time = pmax(as.numeric(frame[[options[["time"]]]]), 0),
    conc = replace(as.numeric(frame[[options[["concentration"]]]]), marked("below_limit"), 0),
    dose = as.numeric(frame[[options[["dose"]]]]),
    ends_interval = rep_len(compares(nominal, "==", options[["tau"]]), nrow(frame)),
    steady = marked("steady_state"),
    reference = marked("reference")
  ), nrow(frame))
  usable <- which(!is.na(values$time) & !is.na(values$conc))
  usable <- usable[order(values$time[usable])]
  samples <- lapply(list(keys = take_columns(frame, keys), values = values), take_rows, usable)
  refuse_bad_profiles(samples)
  samples
}

refuse_bad_profiles <- function(samples) {
  values <- samples$values
  profile <- group_index(samples$keys, names(samples$keys))
  dose <- sort_codes(values$dose)
  faults <- list(
    "two samples at one time" = duplicated(cbind(profile, sort_codes(values$time))),
    "a negative or infinite value" = values$conc < 0 | is.infinite(values$conc + values$time),
    "more than one dose" = dose != dose[match(profile, profile)],
    "a second sample at nominal time `tau`" =
      values$ends_interval & duplicated(profile * values$ends_interval)
  )
  for (fault in names(faults)) {
    if (any(faults[[fault]], na.rm = TRUE)) {
      refuse("bad-profile", sprintf(
        "There is %s in the profile of %s. Correct the data, or add what differs to `within`.",
        fault, name_records(take_rows(samples$keys, faults[[fault]]))
      ))
    }
  }
}

#' Why each profile is excluded, or missing. `peers` numbers those of one dose and `within`.
excluded_profiles <- function(parameters, peers, share) {
  reason <- rep(NA_character_, nrow(parameters))
  reason[is.na(parameters[, "CLAST"])] <- "all below limit"
  if (!is.null(share)) {
    area <- parameters[, "AUC24"]
    positive <- is_met(area > 0)
    logs <- ifelse(positive, log(area), 0)
    others <- function(x) stats::ave(x, peers, FUN = sum) - x
    count <- others(as.numeric(positive))
    reason[count > 0 & compares(area, "<", share * exp(others(logs) / count))] <- "very low"
  }
  reason
}

#' For each profile that is not a reference, the position of its subject's reference profile.
reference_profiles <- function(subjects, is_reference) {
  owners <- subjects[is_reference]
  if (anyDuplicated(owners)) {
    refuse("bad-profile", sprintf(
      "`reference` marks more than one profile of %s. Narrow it to one a subject.",
      name_values(owners[duplicated(owners)])
    ))
  }
  replace(which(is_reference)[match(subjects, owners)], is_reference, NA)
}
