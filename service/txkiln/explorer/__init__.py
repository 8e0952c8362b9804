"""A read-only explorer of the ledger, rendered on the server."""

from txkiln.explorer.routes import explorer_routes

__all__ = ["explorer_routes"]
