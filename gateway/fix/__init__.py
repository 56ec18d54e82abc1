"""FIX itself: codec, dictionary and session. No sockets, no clock, no trading."""
