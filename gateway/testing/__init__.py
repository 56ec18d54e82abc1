"""What users drive the exchange with."""
