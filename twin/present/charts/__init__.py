"""Pictures of results, histories and chains. Only drawing one loads matplotlib."""
