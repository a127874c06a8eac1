"""What all commands use: options, output and exit codes."""
