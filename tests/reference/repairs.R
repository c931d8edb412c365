# Makes repairs_fleets.csv and repairs.csv: Rscript repairs.R, in this folder. R 4.2, survival 3.5.
library(survival)

tied_fleet <- function(systems) {
  do.call(rbind, lapply(seq_len(systems), function(i) {
    end <- sample(3:8, 1)
    time <- sort(sample(end, rpois(1, end * rexp(1) / 2), replace = TRUE))
    data.frame(system = i, time = c(time, end), event = c(rep(1, length(time)), 0))
  }))
}

# survfit takes intervals (start, stop], which may not be empty. A system's repeated failures move a little
# earlier, within the same risk set, and the curve is read at the whole times.
estimate <- function(fleet) {
  repeats <- ave(fleet$event, fleet$system, fleet$time, FUN = function(e) rev(cumsum(rev(e))) - e)
  fleet$stop <- fleet$time - 0.01 * repeats
  fleet$start <- ave(fleet$stop, fleet$system, FUN = function(t) c(0, head(t, -1)))
  fit <- survfit(Surv(start, stop, event) ~ 1, fleet[fleet$stop > fleet$start, ], id = system, robust = TRUE)
  time <- sort(unique(fleet$time[fleet$event == 1]))
  row <- findInterval(time, fit$time)
  data.frame(time, mean = signif(fit$cumhaz[row], 12), se = signif(fit$std.chaz[row], 12))
}

set.seed(12)
fleets <- list(small = tied_fleet(4), medium = tied_fleet(12), large = tied_fleet(30))
stack_named <- function(parts) do.call(rbind, Map(cbind, fleet = names(parts), parts))
write.csv(stack_named(fleets), "repairs_fleets.csv", row.names = FALSE, quote = FALSE)
fleets$valve_seats <- read.csv("../../datasets/valve_seats.csv")
write.csv(stack_named(lapply(fleets, estimate)), "repairs.csv", row.names = FALSE, quote = FALSE)
