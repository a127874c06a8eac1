"""What every way in calls to use the shop's records. Start at `twin.services.shop`."""
