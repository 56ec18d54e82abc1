"""Market data over FIX: requests (V), snapshots (W), updates (X), refusals (Y) and trading status (f)."""
