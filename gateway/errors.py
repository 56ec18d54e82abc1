"""Errors that are the user's to fix."""


class UserError(Exception):
    """The command line prints its text, never a traceback."""

    exit_code = 2


class StoreError(UserError):
    """The data folder cannot be used."""


class JournalFailed(StoreError):
    """Memory is now ahead of the disk, so the exchange must stop without another word to any client."""

    exit_code = 1
