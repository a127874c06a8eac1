"""What every service uses: the open shop, look-ups, paging, times and the records that they return."""
