# R's side of the benchmarks: Rscript peer.R <task> <file> <the task's further arguments>

# Prints the seconds per call. The median of the batches leaves out the few fits that run to an iteration limit.
report_time <- function(call, batch_size) {
  time_batch <- function() system.time(suppressWarnings(for (i in seq_len(batch_size)) call()))[["elapsed"]]
  cat("\n", median(replicate(11, time_batch())) / batch_size, "\n", sep = "")
}

with_constant <- function(data, count) cbind(1, as.matrix(data[, paste0("x", seq_len(count)), with = FALSE]))

generate <- function(path, layout, rows) {
  n <- as.numeric(rows)
  count <- switch(layout, wide = 8, curved = 50, pairs = 1, 5)
  data <- data.table::as.data.table(matrix(runif(n * count), n, dimnames = list(NULL, paste0("x", seq_len(count)))))
  if (layout == "factorial") data <- data[, lapply(.SD, function(x) ceiling(2 * x))]
  mean <- if (layout == "curved") rowSums(4 * data^2) else 1 + rowSums(data)
  data$y <- mean + rnorm(n) * exp(0.2 * data$x1)
  if (layout == "grouped") data$g <- (seq_len(n) - 1) %/% 30
  if (layout == "pairs") data$g <- (seq_len(n) - 1) %/% 100
  if (layout == "levels") for (name in c("g", "h")) data[[name]] <- sprintf("L%03d", sample(200, n, replace = TRUE))
  if (layout == "clustered") {
    data$few <- sample(rep_len(1:10, n))
    data$many <- sample(rep_len(seq_len(n / 10), n))
  }
  data.table::fwrite(data, path)
}

export <- function(path, package, name) data.table::fwrite(get(data(list = name, package = package)), path)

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

read <- function(path) data.table::fread(path, stringsAsFactors = TRUE, data.table = FALSE)

each_group <- function(path, analyse) {
  data <- read(path)
  lapply(split(data, data$g), analyse)
}

koenker <- function(path, formula) lmtest::bptest(as.formula(formula), data = read(path))

koenker_groups <- function(path, formula) {
  each_group(path, function(rows) lmtest::bptest(as.formula(formula), data = rows))
}

hc3 <- function(path, formula) sandwich::vcovHC(lm(as.formula(formula), read(path)))

reml <- function(path, formula) {
  data <- read(path)
  X <- model.matrix(as.formula(formula), data)
  statmod::remlscore(data[[all.vars(as.formula(formula))[1]]], X, X)
}

# One fit of a smooth mean and a smooth spread in the same terms, with no search among models.
smooth_fit <- function(data, response, terms) {
  mgcv::gam(list(reformulate(terms, response), reformulate(terms)), data = data, family = mgcv::gaulss())
}

gaulss <- function(path, response, terms) smooth_fit(read(path), response, terms)

gaulss_groups <- function(path, response, terms) each_group(path, function(rows) try(smooth_fit(rows, response, terms)))

set.seed(1)
arguments <- commandArgs(trailingOnly = TRUE)
invisible(do.call(arguments[1], as.list(arguments[-1])))
