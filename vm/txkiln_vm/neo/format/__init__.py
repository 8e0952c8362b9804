"""The files: scripts, NEFs and manifests, and their text forms."""
