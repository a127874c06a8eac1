"""Learning from traces and pitch tables, in which the deviations are nearly linear in the sources."""
