# Fit each simulated comparison with metafor, one call a draw. Called by estimators.py.
# Arguments: the table of values, the table of uncertainties (a draw to a row), and the file for the estimates.
# Prints the seconds that the fits took, without start-up and reading.
suppressMessages(library(metafor))
files <- commandArgs(trailingOnly = TRUE)
values <- as.matrix(read.table(files[1]))
uncertainties <- as.matrix(read.table(files[2]))
fit <- function(k) rma(yi = values[k, ], sei = uncertainties[k, ], method = "DL")$beta[1]
seconds <- system.time(estimates <- vapply(seq_len(nrow(values)), fit, numeric(1)))[["elapsed"]]
writeLines(sprintf("%.17g", estimates), files[3])
cat(seconds)
