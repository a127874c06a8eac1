"""From inspected pieces back to the error sources that made them."""
