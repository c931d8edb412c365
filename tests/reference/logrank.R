# Makes logrank_data.csv, logrank.csv and logrank_curves.csv: Rscript logrank.R, in this folder. R 4.2, survival 3.5.
library(survival)

tied <- function(n, groups, strata, top) {
  data.frame(
    time = sample(0:top, n, replace = TRUE), event = rbinom(n, 1, 0.7),
    group = sample(letters[1:groups], n, replace = TRUE), stratum = sample(strata, n, replace = TRUE)
  )
}
stack_named <- function(parts) do.call(rbind, Map(cbind, data = names(parts), parts))
save <- function(parts, file) write.csv(stack_named(parts), file, row.names = FALSE, quote = FALSE)

# rho is Fleming and Harrington's p, with q = 0. The score is the weighted O - E.
compare <- function(data, rho, stratified) {
  model <- if (stratified) Surv(time, event) ~ group + strata(stratum) else Surv(time, event) ~ group
  fit <- survdiff(model, data, rho = rho)
  values <- cbind(score = rowSums(as.matrix(fit$obs - fit$exp)), variance = diag(fit$var), statistic = fit$chisq)
  data.frame(rho, stratified, group = sub("group=", "", names(fit$n)), signif(values, 12))
}
all_tests <- function(data) {
  cases <- expand.grid(rho = c(0, 0.5, 1), stratified = c(FALSE, if ("stratum" %in% names(data)) TRUE))
  do.call(rbind, Map(compare, list(data), cases$rho, cases$stratified))
}

nelson_aalen <- function(data) {
  fit <- survfit(Surv(time, event) ~ 1, data, ctype = 1)
  curve <- data.frame(time = fit$time, at_risk = fit$n.risk, Z = fit$cumhaz, se = fit$std.chaz)
  signif(curve[fit$n.event > 0, ], 12)
}

set.seed(9)
made <- list(two = tied(24, 2, 2, 4), three = tied(45, 3, 3, 6), five = tied(70, 5, 4, 9))
save(made, "logrank_data.csv")
shipped <- sapply(c("leukemia", "aml"), function(name) read.csv(sprintf("../../datasets/%s.csv", name)), simplify = FALSE)
save(lapply(c(made, shipped), all_tests), "logrank.csv")
save(lapply(c(made, shipped), nelson_aalen), "logrank_curves.csv")
