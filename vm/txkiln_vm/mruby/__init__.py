"""mruby 4.0."""
