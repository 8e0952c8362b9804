"""Contracts in Ruby: runs the bytecode of mruby 4.0, metered and deterministic."""
