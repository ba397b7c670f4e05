# R's side of the benchmarks. The fit and bptest tasks print their own time; koenker and reml are timed as whole processes.
arguments <- commandArgs(trailingOnly = TRUE)
task <- arguments[1]
path <- arguments[2]
seconds <- function(work) system.time(work)[["elapsed"]]
set.seed(1)

if (task == "generate") {
  n <- as.numeric(arguments[3])
  data <- data.table::as.data.table(matrix(runif(n * 5), n, dimnames = list(NULL, paste0("x", 1:5))))
  data$y <- 1 + rowSums(data) + rnorm(n) * exp(0.2 * data$x1)
  if (length(arguments) > 3) data$g <- rep(seq_len(n / 30), each = 30)
  data.table::fwrite(data, path)
} else if (task == "fit") {
  # Seconds per REML fit. The median leaves out the few fits that run to remlscore's iteration limit.
  data <- as.matrix(read.csv(path))
  X <- cbind(1, data[, 1:4])
  Z <- cbind(1, data[, seq_len(as.numeric(arguments[3]))])
  batch <- function() seconds(for (i in 1:20) try(suppressWarnings(statmod::remlscore(rnorm(nrow(X)), X, Z)), silent = TRUE)) / 20
  cat(median(replicate(11, batch())))
} else if (task == "bptest") {
  data <- read.csv(path)
  lmtest::bptest(Bwt ~ Hwt, data = data)
  cat("\n", seconds(for (i in 1:999) lmtest::bptest(Bwt ~ Hwt, data = data)), sep = "")
} else if (task == "koenker") {
  result <- lmtest::bptest(y ~ x1 + x2 + x3 + x4 + x5, data = data.table::fread(path))
} else if (task == "reml") {
  data <- data.table::fread(path)
  X <- cbind(1, as.matrix(data[, 1:5]))
  result <- statmod::remlscore(data$y, X, X)
}
