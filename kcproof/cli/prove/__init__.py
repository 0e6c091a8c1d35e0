"""One module for each claim of `kcproof prove`; each defines `command`."""
