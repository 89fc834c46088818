# Fits each of the report's models again in program MARK, and prints both results.
# It needs MARK and the R package RMark. Run it with Rscript, or source() it from its own folder.
title <- @title

library(RMark)

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- if (length(script)) dirname(gsub("~+~", " ", script[1], fixed = TRUE)) else "."
records <- gsub("/\\*.*\\*/|;", "", readLines(file.path(folder, @data)))
covariates <- @covariates
whales <- read.table(
  text = records, col.names = c("ch", "freq", covariates),
  colClasses = c("character", rep("numeric", 1 + length(covariates)))
)
@products
# MARK needs two occasions in each primary period, so a lone survey is followed by a dummy.
# Covariates act where `acts` is 1; `block1` and so on are single periods.
occasions <- data.frame(
@occasions
)
intervals <- @intervals  # in years; 0 inside a primary period
periods <- @periods

# The report's models, with its results. `marked` is the abundance in each primary period.
models <- list(
@models
)

robust <- length(periods) > 1
processed <- if (robust) {
  process.data(whales, model = "RDHuggins", time.intervals = intervals)
} else {
  process.data(whales, model = "Huggins")
}
ddl <- make.design.data(processed)

# p has a row for each occasion, and c for each but the first of a period.
rows <- list(p = seq_len(nrow(occasions)), c = which(intervals == 0) + 1)
for (parameter in names(rows)) {
  own <- occasions[rows[[parameter]], ]
  stopifnot(nrow(ddl[[parameter]]) == nrow(own))
  ddl[[parameter]]$survey <- factor(own$survey, levels = unique(occasions$survey))
  for (column in setdiff(names(own), c("name", "survey", "dummy"))) {
    ddl[[parameter]][[column]] <- own[[column]]
  }
  if (any(occasions$dummy)) ddl[[parameter]]$fix <- ifelse(own$dummy, 0, NA)
}

rerun <- function(model) {
  parameters <- list(p = list(formula = model$p, share = TRUE))  # c = p
  if (robust) parameters$S <- list(formula = ~1)
  for (gamma in intersect(c("GammaDoublePrime", "GammaPrime"), names(ddl))) {
    parameters[[gamma]] <- list(formula = ~1, fixed = 0)  # no emigration
  }
  before <- setwd(tempdir())  # MARK leaves its files where it runs
  on.exit(setwd(before))
  results <- mark(processed, ddl, model.parameters = parameters, output = FALSE)$results
  derived <- results$derived
  if (!is.data.frame(derived)) derived <- derived[["N Population Size"]]
  survival <- if (robust) results$real$estimate[grep("^S ", rownames(results$real))[1]] else NA
  c(results$lnl, survival, derived$estimate)
}

comparison <- do.call(rbind, lapply(models, function(model) {
  report <- c(model$neg2lnl, model$survival, model$marked)
  rmark <- tryCatch(rerun(model), error = function(error) {
    message("RMark could not fit ", model$name, ": ", conditionMessage(error))
    NA
  })
  quantity <- c("-2 log likelihood", "survival", paste("marked whales,", periods))
  data.frame(model = model$name, weight = model$weight, quantity, report, rmark)
}))
comparison$difference <- comparison$rmark - comparison$report

show <- function(heading, values) {
  cat("\n", heading, "\n", sep = "")
  values[] <- lapply(values, function(v) if (is.numeric(v)) sprintf("%.4f", v) else v)
  print(values, row.names = FALSE)
}
cat(title, "\n", sep = "")
shown <- c("quantity", "report", "rmark", "difference")
for (model in models) show(model$name, comparison[comparison$model == model$name, shown])
estimates <- comparison[comparison$quantity != "-2 log likelihood", ]
average <- rowsum(estimates[shown[-1]] * estimates$weight, estimates$quantity, reorder = FALSE)
show("Averaged with the report's weights", data.frame(quantity = rownames(average), average))
