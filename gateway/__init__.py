"""Everything around the engine: FIX, storage, sockets, HTTP and the command line."""
