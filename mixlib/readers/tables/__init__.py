"""From long tables to the measurements of one system, in SI units."""
