"""The Cboe BYX and BZX equity rulebook."""
