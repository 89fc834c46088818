# A stand-in for the three RMark functions that the report's script calls. It lays out design data
# as RMark does, builds the design matrix with model.matrix, and maximises Huggins' robust design
# without emigration by itself. It shares no code with RMark, MARK or the estimators.
library <- function(...) invisible()

process.data <- function(data, model, time.intervals = rep(0, nchar(data$ch[1]) - 1)) {
  stopifnot(is.character(data$ch), nchar(data$ch) == length(time.intervals) + 1)
  session <- cumsum(c(1, time.intervals > 0))
  stopifnot(table(session) >= 2, model == if (max(session) > 1) "RDHuggins" else "Huggins")
  list(data = data, session = session, gaps = time.intervals[time.intervals > 0])
}

make.design.data <- function(data) {
  p <- data.frame(session = factor(data$session), time = factor(sequence(table(data$session))))
  k <- max(data$session)
  between <- list(S = k - 1, GammaDoublePrime = k - 1, GammaPrime = k - 2)
  between <- lapply(Filter(function(n) n > 0, between), function(n) data.frame(time = 1:n))
  c(between, list(p = p, c = p[p$time != 1, ]))
}

mark <- function(data, ddl, model.parameters, output) {
  given <- model.parameters
  stopifnot(setequal(c(names(given), "c"), names(ddl)), given$p$share)
  for (gamma in grep("Gamma", names(ddl), value = TRUE)) stopifnot(given[[gamma]]$fixed == 0)
  stopifnot(isTRUE(all.equal(ddl$c, ddl$p[ddl$p$time != 1, ])))  # so c = p
  individual <- setdiff(all.vars(given$p$formula), names(ddl$p))
  stopifnot(nchar(individual) <= 10, individual %in% names(data$data))

  seen <- do.call(rbind, strsplit(data$data$ch, "")) == "1"
  n <- nrow(seen)
  k <- max(data$session)
  long <- ddl$p[rep(seq_len(ncol(seen)), each = n), ]
  long[individual] <- data$data[rep(seq_len(n), ncol(seen)), individual]
  free <- if (is.null(long$fix)) rep(TRUE, nrow(long)) else is.na(long$fix)
  stopifnot(long$fix[!free] == 0)
  x <- model.matrix(given$p$formula, long)
  stopifnot(qr(x[free, ])$rank == ncol(x))

  within <- outer(data$session, 1:k, "==")
  caught <- seen %*% within > 0
  first <- cbind(1:n, max.col(caught, "first"))
  last <- max.col(caught, "last")
  years <- c(0, cumsum(data$gaps))
  capture <- function(beta) matrix(plogis(x %*% beta[1:ncol(x)]) * free, n)
  p_star <- function(p) 1 - exp(log1p(-p) %*% within)
  neg2lnl <- function(beta) {
    p <- capture(beta)
    s <- if (k > 1) plogis(beta[ncol(x) + 1]) else 1
    period <- exp(log(seen * p + (1 - seen) * (1 - p)) %*% within)
    total <- 0
    so_far <- 1
    for (j in 1:k) {  # j is the last period in which the whale was alive
      so_far <- so_far * ifelse(j >= first[, 2], period[, j], 1)
      dies <- if (j < k) 1 - s^data$gaps[j] else 1
      total <- total + (j >= last) * so_far * s^(years[j] - years[first[, 2]]) * dies
    }
    -2 * sum(data$data$freq * log(total / p_star(p)[first]))
  }
  best <- nlminb(c(rep(0, ncol(x)), if (k > 1) 2), neg2lnl)
  marked <- colSums(data$data$freq * caught / p_star(capture(best$par)))
  list(results = list(
    lnl = best$objective,
    real = data.frame(estimate = plogis(tail(best$par, 1)), row.names = "S g1 c1 a0 t1"),
    derived = list(`N Population Size` = data.frame(estimate = marked))
  ))
}
