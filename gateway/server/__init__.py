"""The acceptor, and the loop that joins sessions, engine and journal."""
