"""Functions that Move declares and Python implements."""
