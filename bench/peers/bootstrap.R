# The pairs bootstrap as most R users would write it: boot around estimatr.
files <- commandArgs(trailingOnly = TRUE)
nodes <- read.csv(files[1])
edges <- read.csv(files[2])
invisible(loadNamespace("estimatr"))

started <- proc.time()[["elapsed"]]
n <- nrow(nodes)
degree <- tabulate(edges$ego, n)
nodes$s <- tabulate(edges$ego[nodes$x[edges$alter] == 1], n)
nodes$t <- nodes$s + 5 * (degree >= 5) * (sum(nodes$x) - nodes$x - nodes$s) / (n - 1 - degree)
spillover <- function(data, rows) {
  coef(estimatr::iv_robust(y ~ t + age + income | s + age + income, data[rows, ], se_type = "none"))[["t"]]
}
set.seed(1)
draws <- boot::boot(nodes, spillover, R = 10000)$t
cat(sprintf('{"std_error": %.10g, "seconds": %.3f}\n', sd(draws), proc.time()[["elapsed"]] - started))
