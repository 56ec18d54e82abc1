"""The Cboe BYX and BZX equity rulebook. docs/equities.md states the rules; `venue` is the way in.

Most prices here are signed (see `signed`), and comments speak of a buy.
"""
