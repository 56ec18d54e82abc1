"""The fixpit command."""
