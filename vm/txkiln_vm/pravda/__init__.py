"""The Pravda VM."""
