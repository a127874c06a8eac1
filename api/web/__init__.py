"""The web pages. They call the same services as the API, and load nothing from outside."""
