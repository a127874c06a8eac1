"""The processes, a folder each: how a machine and a tool leave flanks on a part."""
