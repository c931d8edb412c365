# Writes cox.csv (R's values) and cox_tied.csv (random data with heavy ties). Run it in this folder.
# The saved values are from R 4.2 and survival 3.5-3.
library(survival)
set.seed(10)
n <- 60
tied <- data.frame(age = round(rnorm(n, 50, 10)), dose = rbinom(n, 1, 0.5), kind = sample(letters[1:3], n, TRUE),
                   site = sample(c("east", "north", "west"), n, TRUE))
life <- rexp(n, exp(0.03 * (tied$age - 50) - 0.5 * tied$dose))
tied$time <- pmin(ceiling(3 * life), 7)
tied$event <- rbinom(n, 1, 0.75)
write.csv(tied, "cox_tied.csv", row.names = FALSE, quote = FALSE)
leukemia <- read.csv("../../datasets/leukemia.csv")
melanoma <- transform(read.csv("../../datasets/melanoma.csv"), event = as.numeric(cause == "melanoma"))

cases <- list(
  leukemia = list(leukemia, ~ group + log_wbc, data.frame(group = "placebo", log_wbc = 3), c(1, 8, 22)),
  melanoma = list(melanoma, ~ sex + thickness + strata(ulcer), data.frame(sex = "male", thickness = 2, ulcer = 1), c(500, 3000)),
  tied = list(tied, ~ age + dose + kind, data.frame(age = 60, dose = 1, kind = "b"), c(1, 3, 7)),
  strata = list(tied, ~ age + dose + kind + strata(site), data.frame(age = 60, dose = 1, kind = "b", site = "north"), c(1, 3, 7))
)
rows <- NULL
for (case in names(cases)) for (ties in c("efron", "breslow", "exact")) {
  data <- cases[[case]][[1]]
  fit <- coxph(update(cases[[case]][[2]], Surv(time, event) ~ .), data, ties = ties, model = TRUE,
               control = coxph.control(eps = 1e-12, toler.chol = 1e-13))
  curve <- summary(survfit(fit, cases[[case]][[3]], conf.type = "log-log"), times = cases[[case]][[4]])
  values <- list(
    coef = coef(fit), se = sqrt(diag(vcov(fit))), loglik = fit$loglik[2],
    tests = c(2 * diff(fit$loglik), fit$wald.test, fit$score), zph = cox.zph(fit)$table[, "chisq"],
    survival = c(curve$surv, curve$std.err, curve$lower, curve$upper), martingale = head(resid(fit), 12)
  )
  if (ties != "exact") values$schoenfeld <- tail(resid(fit, "schoenfeld"), 6)  # by column
  text <- sapply(values, function(each) paste(signif(each, 9), collapse = " "))
  rows <- rbind(rows, data.frame(case, ties, quantity = names(values), values = text))
}
write.csv(rows, "cox.csv", row.names = FALSE, quote = FALSE)
