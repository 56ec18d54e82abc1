"""The Cboe BYX and BZX equity rulebook. docs/equities.md states the rules; `venue` is the way in.

Most prices here are signed: multiplied by a side's sign, so that greater is more aggressive and each rule is written
once for both sides. Comments speak of a buy.
"""
