"""Text, xlsx and ThermoML files, each to one kind of table. No physics lives here."""
