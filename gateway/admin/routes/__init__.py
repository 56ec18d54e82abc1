"""The routes under /api/v1, a module to a subject."""
