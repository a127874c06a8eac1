"""An auxiliary tip flank that frees a gear with few teeth of undercut."""
