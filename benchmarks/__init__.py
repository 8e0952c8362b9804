"""txkiln's speed, each figure beside a peer or a floor measured in the same run."""
