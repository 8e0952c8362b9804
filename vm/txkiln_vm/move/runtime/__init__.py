"""What both execution paths share: loaded code, gas, global storage and the rules of calls."""
