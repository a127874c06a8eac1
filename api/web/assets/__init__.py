"""Pages for machines, tools and parts."""
