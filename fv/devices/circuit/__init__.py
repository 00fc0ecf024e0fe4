"""kind = "circuit" sizes the heater, the cooler and the pump round a test section."""
