# actuar's jobs for peers.py and ffts.py: Rscript peers_actuar.R WORK POINTS. It prints what peers_jobs.py prints.
suppressMessages(library(actuar))
arguments <- commandArgs(trailingOnly = TRUE)
points <- as.integer(arguments[2])

compound <- function(sizes, ...) {
  suppressWarnings(aggregateDist("recursive", model.freq = "poisson", model.sev = sizes, lambda = 100, ...))
}
# The first points of a compound law, from the survival function of its claims. A last mass holds the rest of them.
first <- function(survival, ...) {
  sizes <- -diff(c(1, survival, 0))
  diff(suppressWarnings(aggregateDist("recursive", model.sev = sizes, tol = -1, maxit = points - 1, ...)))
}
x <- seq_len(points) - 0.5
run <- switch(arguments[1],
  "fft-poisson" = function() first(plnorm(x, 0, 2, FALSE), model.freq = "poisson", lambda = 100),
  "fft-ruin" = function() 1 - cumsum(first((400 / (399.5 + x))^4, model.freq = "geometric", prob = 1 / 6)),
  "fft-binomial" = function() first(plnorm(x, 2, 1, FALSE), model.freq = "binomial", size = 1e5, prob = 0.001),
  "fft-gamma" = function() 1 - cumsum(first(pgamma(x, 2, 0.1, lower.tail = FALSE), model.freq = "poisson", lambda = 50)),
  poisson = function() diff(compound(c(0, rep(1 / 1000, 1000)), tol = 0, maxit = points - 1)),
  # actuar needs an end for the claim sizes, and is given one just past the answer.
  lognormal = function() {
    sizes <- discretize(plnorm(x, 0, 2), from = 0, to = 6000, step = 1 / 8, method = "rounding")
    VaR(compound(sizes, x.scale = 1 / 8, tol = 0.000999, maxit = 48000), 0.999)
  }
)

cat("ready\n")
flush(stdout())
seconds <- c()
while (length(seconds) < 8 && sum(seconds[-1]) < 0.5 && sum(seconds) < 3) {
  start <- Sys.time()
  values <- run()
  seconds <- c(seconds, as.numeric(Sys.time() - start, units = "secs"))
}
cat(seconds, "\n")
cat(sprintf("%.20e", values[c(seq(1, points, by = max(points %/% 200, 1)), points)]), sep = "\n")
