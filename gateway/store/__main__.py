"""The process that makes a snapshot: JOURNAL PREVIOUS_SNAPSHOT STOP, with the new snapshot as standard output."""

import os
import sys
from pathlib import Path

from gateway.errors import StoreError
from gateway.store.snapshot import make_snapshot

if __name__ == "__main__":
    os.nice(19)
    try:
        make_snapshot(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), sys.stdout.buffer)
    except (StoreError, OSError) as error:
        sys.exit(str(error))
