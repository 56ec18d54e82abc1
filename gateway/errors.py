"""Errors that are the user's to fix."""


class UserError(Exception):
    """The command line prints its text, never a traceback."""

    exit_code = 2
