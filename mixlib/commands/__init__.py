"""One file a subcommand. Only these parse arguments or print progress."""
