"""The journal, its snapshots and the resend index."""
