# R's side of the benchmarks: Rscript peer.R <task> <file> <the task's further arguments>

# Prints the seconds per call. The median of the batches leaves out the few fits that run to an iteration limit.
report_time <- function(call, batch_size) {
  time_batch <- function() system.time(suppressWarnings(for (i in seq_len(batch_size)) call()))[["elapsed"]]
  cat("\n", median(replicate(11, time_batch())) / batch_size, "\n", sep = "")
}

with_constant <- function(data, count) cbind(1, as.matrix(data[, paste0("x", seq_len(count)), with = FALSE]))

generate <- function(path, layout, rows) {
  n <- as.numeric(rows)
  count <- if (layout == "wide") 8 else 5
  data <- data.table::as.data.table(matrix(runif(n * count), n, dimnames = list(NULL, paste0("x", seq_len(count)))))
  data$y <- 1 + rowSums(data) + rnorm(n) * exp(0.2 * data$x1)
  if (layout == "grouped") data$g <- (seq_len(n) - 1) %/% 30
  if (layout == "levels") data$g <- sprintf("L%03d", sample(200, n, replace = TRUE))
  if (layout == "clustered") {
    data$few <- sample(rep_len(1:10, n))
    data$many <- sample(rep_len(seq_len(n / 10), n))
  }
  data.table::fwrite(data, path)
}

# These print their own time.

remlscore <- function(path, variance_predictors) {
  data <- data.table::fread(path)
  X <- with_constant(data, 4)
  Z <- with_constant(data, as.numeric(variance_predictors))
  fit <- statmod::remlscore
  # On few rows, a fit can fail for want of a maximum.
  report_time(function() try(fit(rnorm(nrow(X)), X, Z), silent = TRUE), 20)
}

rlm <- function(path) {
  X <- with_constant(data.table::fread(path), 4)
  report_time(function() MASS::rlm(X, rnorm(nrow(X))), 100)
}

bptest <- function(path) {
  data <- read.csv(path)
  report_time(function() lmtest::bptest(Bwt ~ Hwt, data = data), 100)
}

# These are timed as whole processes.

koenker <- function(path) lmtest::bptest(y ~ x1 + x2 + x3 + x4 + x5, data = data.table::fread(path))

reml <- function(path) {
  data <- data.table::fread(path)
  X <- with_constant(data, 5)
  statmod::remlscore(data$y, X, X)
}

set.seed(1)
arguments <- commandArgs(trailingOnly = TRUE)
invisible(do.call(arguments[1], as.list(arguments[-1])))
