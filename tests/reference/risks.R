# Makes risks.json. Run from the top of the project: Rscript tests/reference/risks.R
# R 4.2, with survival and cmprsk.
suppressMessages(library(cmprsk))
vector_json <- function(x) paste0("[", paste(signif(x, 12), collapse = ","), "]")

case_json <- function(name, time, cause, group) {
  at <- unique(quantile(time, c(0.1, 0.4, 0.7, 1), type = 1))
  aalen <- timepoints(cuminc(time, cause), at)
  greenwood <- summary(survfit(Surv(time, factor(cause, 0:max(cause))) ~ 1), times = at)
  gray <- cuminc(time, cause, group)$Tests
  fields <- list(at = at, estimate = t(aalen$est), aalen_variance = t(aalen$var),
                 greenwood_se = greenwood$std.err[, -1], gray = gray[, "stat"], gray_pvalue = gray[, "pv"])
  if (name != "melanoma") fields <- c(list(time = time, cause = cause, group = group), fields)
  paste0('"', name, '": {', paste0('\n  "', names(fields), '": ', sapply(fields, vector_json), collapse = ","), "}")
}

m <- read.csv("datasets/melanoma.csv")
cases <- case_json("melanoma", m$time, match(m$cause, c("melanoma", "other"), nomatch = 0), m$sex)
set.seed(11)
for (i in 1:8) {
  n <- 20 + 5 * i
  group <- sample(2 + i %% 3, n, replace = TRUE)
  # Few distinct times, some of them 0, and groups that run out of units at different times.
  time <- sample(0:(2 + i), n, replace = TRUE) + (group == 1) * (i %% 2)
  cause <- sample(0:(2 + i %% 2), n, replace = TRUE)
  cases <- c(cases, case_json(paste("tied", i), time, cause, group))
}
writeLines(c("{", paste(cases, collapse = ",\n"), "}"), "tests/reference/risks.json")
