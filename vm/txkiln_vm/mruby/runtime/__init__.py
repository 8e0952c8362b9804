"""The object model that translated code and the core library share."""
