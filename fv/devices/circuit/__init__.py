"""kind = "circuit": the sizing of the heater, cooler and pump round a test section."""
