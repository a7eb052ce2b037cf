# Starting values in mmrm's parameters, for a response whose residual SD is about 1.

#' mmrm's parameters of a Toeplitz, autoregressive or ante-dependence structure, from the variances
#' and autocorrelations of the column `residual`. Taken over all rows, these are positive definite.
moment_start <- function(frame, structure) {
  sd <- sqrt(tapply(frame$residual^2, frame$time, mean, default = 1) + 1e-4)
  wide <- tapply(frame$residual / sd[frame$time], frame[c("subject", "time")], sum, default = 0)
  products <- crossprod(wide)
  lags <- tapply(products, abs(row(products) - col(products)), sum)
  rho <- lags[-1] / 2 / max(lags[1], 1)
  rho <- switch(sub("h$", "", structure),
    toep = rho,
    ar1 = rho[1],
    ad = rep(rho[1], length(rho))
  )
  c(if (endsWith(structure, "h")) log(sd) else mean(log(sd)), rho / sqrt(1 - rho^2))
}

#' The `turn`-th of a fixed series of starts for one matrix of `size` parameters, spread over all
#' that the structure allows. It draws no random number, so it leaves R's generator alone.
scattered_start <- function(turn, structure, visits, size) {
  spread <- 2 * ((1e4 * sin(100 * turn + seq_len(size + 3))) %% 1) - 1
  sds <- variance_count(structure, visits)
  log_sd <- 0.8 * spread[1] + 0.4 * spread[1 + seq_len(sds)]
  rest <- spread[-seq_len(1 + sds)]
  if (!startsWith(structure, "toep")) {
    return(c(log_sd, sinh(2.5 * rest[seq_len(size - sds)])))
  }
  # A mixture of two waves and some noise has a positive definite Toeplitz matrix.
  waves <- cos(outer(seq_len(size - sds), pi * rest[1:2]))
  rho <- 0.9 * drop(waves %*% c(abs(rest[3]), 1 - abs(rest[3])))
  c(log_sd, rho / sqrt(1 - rho^2))
}
