"""The matching engine: commands in, events out. No I/O, no clock, no FIX, no logging.

Only the names in `__all__` are promised to outside programs, and there are none: drive fixpit over FIX and HTTP.
"""

__all__: list[str] = []
