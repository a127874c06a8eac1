"""The files of gear checkers, quality systems, lasers and encoders."""
