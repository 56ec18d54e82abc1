"""The MIAX Options and Cboe EDGX Options rulebooks."""
