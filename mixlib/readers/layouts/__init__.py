"""Wide tables, tables side by side and headers of several rows, made into long tables."""
