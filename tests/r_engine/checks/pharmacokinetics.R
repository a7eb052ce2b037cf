# Our profiles against PKNCA's whole analysis, pk.nca(), on simulated slow and noisy profiles.

times <- c(0, 0.5, 1, 2, 4, 6, 8, 12, 16, 24)
samples <- expand.grid(TIME = times, ID = 1:60)
samples$CONC <- 100 * (exp(-0.01 * samples$TIME) - exp(-1.5 * samples$TIME)) *
  stats::rlnorm(nrow(samples), sdlog = 0.2)
samples$DOSE <- 10
profiles <- split(data.frame(time = samples$TIME, conc = samples$CONC), samples$ID)
options <- list(
  time = "TIME", concentration = "CONC", dose = "DOSE", trapezoid = "log-down", tau = 36,
  min_r_squared = -1, half_life_constant = log(2)
)

check("our choice of points is PKNCA's, once a run that rises may set the best fit", {
  departures <- 0
  for (profile in profiles) {
    peak <- list(TMAX = profile$time[which.max(profile$conc)], TLAST = 24)
    tail <- profile[profile$time > peak$TMAX, ]
    if (nrow(tail) < 3) next
    fits <- lapply(3:nrow(tail), function(k) half_life_fit(utils::tail(tail, k), peak, TRUE))
    theirs <- as.numeric(PKNCA::pk.calc.half.life(profile$conc, profile$time)$lambda.z)
    ours <- c(terminal_fit(tail, peak)$lambda.z, NA_real_)[1]
    best <- best_fit(fits)$lambda.z
    expect_same(theirs, if (best > 0) best else NA_real_)
    if (best > 0) expect_same(ours, theirs)
    departures <- departures + !isTRUE(all.equal(ours, theirs))
  }
  stopifnot(departures > 0)
})

check("where PKNCA finds a terminal phase, every parameter is that of pk.nca()", {
  few <- samples[samples$ID <= 12, ]
  codes <- c(
    CMAX = "cmax", AUCLAST = "auclast", AUMCLAST = "aumclast", KELN = "lambda.z.n.points",
    THALF = "half.life", AUCINF = "aucinf.obs", AUCINFP = "aucinf.pred", AUCPEXT = "aucpext.obs",
    MRT = "mrt.obs", CLF = "cl.obs", VZF = "vz.obs", CMAXD = "cmax.dn"
  )
  asked <- setdiff(codes, "lambda.z.n.points")
  data <- PKNCA::PKNCAdata(
    PKNCA::PKNCAconc(few, CONC ~ TIME | ID),
    PKNCA::PKNCAdose(few[few$TIME == 0, ], DOSE ~ TIME | ID),
    intervals = data.frame(start = 0, end = Inf, as.list(sapply(asked, function(code) TRUE))),
    options = list(progress = FALSE)
  )
  results <- as.data.frame(suppressWarnings(PKNCA::pk.nca(data)))
  theirs <- split(results$PPORRES, results$PPTESTCD)
  ours <- step_nca(few, options, list(subject = "ID"))
  found <- results$ID[results$PPTESTCD == "half.life" & !is.na(results$PPORRES)]
  stopifnot(length(found) >= 6)
  for (name in names(codes)) expect_same(ours[[name]][found], theirs[[codes[[name]]]][found])
})

check("the area to tau is right however near or far tau lies beyond the last sample", {
  halving <- data.frame(ID = 1, TIME = 0:4, CONC = c(0, 16, 8, 4, 2), DOSE = 1)
  for (tau in c(4 + 1e-15, 4 + 1e-9, 5, 5000)) {
    found <- step_nca(halving, replace(options, "tau", tau), list(subject = "ID"))
    expect_same(found$AUCTAU, found$AUCLAST + 2 / log(2) * (1 - 2^(4 - tau)))
  }
})

check("a fall to zero stays linear where tau cuts it", {
  falling <- data.frame(ID = 1, TIME = c(0, 1, 2, 4, 6), CONC = c(0, 8, 8, 0, 1), DOSE = 1)
  found <- step_nca(falling, replace(options, "tau", 3), list(subject = "ID"))
  expect_same(found$AUCTAU, 4 + 8 + 6)
})
