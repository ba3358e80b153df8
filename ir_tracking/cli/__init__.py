"""The ir-tracking command, one module a subcommand."""
