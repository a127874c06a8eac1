"""The HTTP API. `api.http.app.create_app` builds it."""
