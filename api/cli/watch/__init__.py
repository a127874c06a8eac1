"""Commands for wear forecasts, saved setups and alerts."""
