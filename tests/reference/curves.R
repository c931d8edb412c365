# Writes curves.csv, survfit's values for the shipped data. Run from the project's root: Rscript tests/reference/curves.R
library(survival)
rows <- NULL
add <- function(data, quantity, at, value) rows <<- rbind(rows, data.frame(data, quantity, at, value = signif(value, 10)))

for (name in c("aml", "ball_bearings", "generator_fans", "hepatitis", "leukemia", "lymphoma", "rectal_cancer",
               "sixteen_units", "turbine_vanes", "delayed")) {
  d <- read.csv(file.path("datasets", paste0(if (name == "delayed") "lymphoma" else name, ".csv")))
  # Every second patient enters late, at a third of the observed time.
  y <- if (name == "delayed") Surv(seq_len(nrow(d)) %% 2 * d$time / 3, d$time, d$event) else Surv(d$time, d$event)
  at <- quantile(d$time, c(0.3, 0.6, 0.85), type = 1, names = FALSE)
  for (method in c("log-log", "log", "plain")) {
    fit <- survfit(y ~ 1, conf.type = method)
    s <- summary(fit, times = at)
    add(name, paste(method, "lower"), at, s$lower)
    add(name, paste(method, "upper"), at, s$upper)
  }
  add(name, "R", at, s$surv)
  add(name, "se", at, s$std.err)
  add(name, "Z", at, s$cumhaz)
  add(name, "se Z", at, s$std.chaz)
  # Shares that no curve meets exactly: there R takes the middle of the flat stretch, and we take its start.
  p <- c(0.27, 0.51)
  q <- lapply(quantile(survfit(y ~ 1, conf.type = "log-log"), p), function(x) ifelse(is.na(x), Inf, x))
  for (part in names(q)) add(name, paste("q", part), p, q[[part]])
  for (tau in c(at[2], max(d$time))) add(name, c("rmean", "se rmean"), tau, summary(fit, rmean = tau)$table[5:6])
}
write.csv(rows, "tests/reference/curves.csv", row.names = FALSE, quote = FALSE)
