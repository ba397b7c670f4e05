# Writes peer-cases.json from R's own results. Run it in this folder; the tests read only its output.
suppressMessages({ library(lmtest); library(sandwich); library(statmod); library(nlme); library(car) })
cases <- character()
json <- function(x) {
  if (is.list(x)) return(paste0("{", paste0('"', names(x), '": ', vapply(x, json, ""), collapse = ", "), "}"))
  text <- if (is.character(x)) paste0('"', x, '"') else if (is.logical(x)) tolower(x) else format(x, digits = 11, trim = TRUE)
  if (length(x) == 1) text else paste0("[", paste(text, collapse = ", "), "]")
}
add <- function(name, data, cmdlet, parameters, expect, source) {
  cases <<- c(cases, json(list(name = name, data = paste0("data/", data, ".csv"), route = "path", cmdlet = cmdlet, parameters = parameters, expect = expect, source = source)))
}
read <- function(data) read.csv(paste0("data/", data, ".csv"))
C <- factor

for (case in list(
  c("mtcars", "mpg ~ wt * hp"), c("mtcars", "log(mpg) ~ sqrt(hp) + I(wt^2) + abs(qsec - 18) + exp(-drat)"), c("mtcars", "mpg ~ . - carb"),
  c("mtcars", "mpg ~ C(cyl) * wt"), c("mtcars", "mpg ~ wt + wt:C(cyl)"), c("mtcars", "mpg ~ wt:C(cyl)"), c("mtcars", "mpg ~ wt + C(cyl) + C(am) - 1"),
  c("mtcars", "mpg ~ (wt + hp + qsec)^2"), c("mtcars", "mpg / wt ~ 0 + I(-hp^2 / 2^-1 + 3 * (disp - 1))"), c("mtcars", "mpg ~ C(cyl) * C(gear)"), c("mtcars", "mpg ~ 1"),
  c("warpbreaks", "breaks ~ wool * tension"), c("warpbreaks", "breaks ~ wool:tension"), c("warpbreaks", "breaks ~ wool:tension - 1"), c("warpbreaks", "breaks ~ wool + wool:tension"))) {
  fit <- lm(as.formula(case[2]), read(case[1]))
  table <- coef(summary(fit))
  expect <- list(Coefficients.Estimate = table[, 1], Coefficients.StandardError = table[, 2], Coefficients.PValue = table[, 4], LogLikelihood = as.numeric(logLik(fit)))
  add(case[2], case[1], "Get-RegressionFit", list(Formula = case[2], Covariance = "Classical"), c(expect, RSquared = summary(fit)$r.squared), "stats::lm")
}

fit <- lm(dist ~ speed, read("weighted"), weights = w)
limits <- coefci(fit, level = 0.9, vcov = vcovHC(fit, "HC3"))
add("weights", "weighted", "Get-RegressionFit", list(Formula = "dist ~ speed", Weight = "w", ConfidenceLevel = 0.9), list(
  Coefficients.Lower = limits[, 1], Coefficients.Upper = limits[, 2], RSquared = summary(fit)$r.squared, LogLikelihood = as.numeric(logLik(fit)),
  Observations.Fitted = fitted(fit), Observations.Residual = resid(fit), Observations.StandardizedResidual = rstandard(fit),
  Observations.Leverage = hatvalues(fit), Observations.StandardDeviation = sigma(fit) / sqrt(weights(fit))), "stats::lm, sandwich::vcovHC")

delivery <- read("delivery")
X <- cbind(1, delivery$Cases, delivery$Distance)
fit <- remlscore(delivery$Time, X, X, tol = 1e-15, maxit = 500)
add("REML standard errors", "delivery", "Get-RegressionFit", list(Formula = "Time ~ Cases + Distance", Estimator = "Reml"),
  list(Coefficients.StandardError = c(fit$se.beta), VarianceCoefficients.StandardError = c(fit$se.gam)), "statmod::remlscore")

control <- glsControl(tolerance = 1e-12, msTol = 1e-14, opt = "optim", optimMethod = "BFGS")
for (method in c("REML", "ML")) {
  fit <- gls(dist ~ speed, read("cars"), weights = varPower(form = ~speed), method = method, control = control)
  add(paste("Power by", method), "cars", "Get-RegressionFit", list(Formula = "dist ~ speed", VarianceFunction = "Power", Estimator = if (method == "ML") "MaximumLikelihood" else "Reml"), list(
    Coefficients.Estimate = coef(fit), VarianceCoefficients.Estimate = c(2 * log(fit$sigma), 2 * coef(fit$modelStruct$varStruct)),
    LogLikelihood = as.numeric(logLik(fit))), "nlme::gls")
}

for (side in list(c("Increasing", "greater"), c("Decreasing", "less"), c("TwoSided", "two.sided"))) {
  test <- gqtest(Time ~ Cases + Distance, fraction = 0.1, order.by = ~Distance, alternative = side[2], data = delivery)
  add(paste("GoldfeldQuandt, unequal parts,", side[1]), "delivery", "Test-Heteroskedasticity",
    list(Formula = "Time ~ Cases + Distance", Method = "GoldfeldQuandt", OrderBy = "Distance", OmitFraction = 0.1, Alternative = side[1]),
    list(Statistic = test$statistic, DegreesOfFreedom = test$parameter[1], DenominatorDegreesOfFreedom = test$parameter[2], PValue = test$p.value), "lmtest::gqtest")
}
add("HarrisonMcCabe", "delivery", "Test-Heteroskedasticity", list(Formula = "Time ~ Cases + Distance", Method = "HarrisonMcCabe", OrderBy = "Cases"),
  list(Statistic = hmctest(Time ~ Cases + Distance, order.by = ~Cases, data = delivery)$statistic), "lmtest::hmctest")
e <- resid(lm(Time ~ Cases + Distance, delivery))[order(delivery$Cases)]
add("Szroeter", "delivery", "Test-Heteroskedasticity", list(Formula = "Time ~ Cases + Distance | Cases", Method = "Szroeter"), list(Statistic = sum(seq_along(e) * e^2) / sum(e^2)), "its formula")

warp <- read("warpbreaks")
cell <- interaction(warp$wool, warp$tension)
add("two categories", "warpbreaks", "Test-Heteroskedasticity", list(Formula = "breaks ~ wool * tension", Method = c("Bartlett", "Levene", "BrownForsythe", "FlignerKilleen")),
  list(PValue = c(bartlett.test(warp$breaks, cell)$p.value, leveneTest(warp$breaks, cell, center = mean)[1, 3], leveneTest(warp$breaks, cell)[1, 3], fligner.test(warp$breaks, cell)$p.value)),
  "stats::bartlett.test, car::leveneTest, stats::fligner.test")
test <- bptest(mpg ~ wt + C(cyl), ~ (wt + C(cyl))^2 + I(wt^2), data = read("mtcars"))
add("White with a category", "mtcars", "Test-Heteroskedasticity", list(Formula = "mpg ~ wt + C(cyl)", Method = "White"), list(Statistic = test$statistic, DegreesOfFreedom = test$parameter), "lmtest::bptest")
add("weighted ncvTest", "weighted", "Test-Heteroskedasticity", list(Formula = "dist ~ speed", Weight = "w", Method = "BreuschPagan", FittedValues = TRUE),
  list(Statistic = local({ weighted <<- read("weighted"); ncvTest(lm(dist ~ speed, weighted, weights = w))$ChiSquare })), "car::ncvTest")

writeLines(c("[", paste0(cases, c(rep(",", length(cases) - 1), "")), "]"), "peer-cases.json")
