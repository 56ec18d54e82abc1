"""Price levels and queues, shared by every product."""
