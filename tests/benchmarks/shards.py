"""Two shards against one, flat out, as a ratio within one run: `python -m tests.benchmarks.shards [SECONDS]`.

Both get the same two generator processes, which need cores too: on fewer than four, they cap the ratio. So it also
gives the requests for each second of the exchanges' own processor time.
"""

import contextlib
import json
import os
import re
import statistics
import subprocess
import sys
from pathlib import Path

import gateway
from gateway.build import describe_build
from gateway.testing.private_server import PrivateServer

BUILD = Path(gateway.__file__).parents[1]  # so that the generators run this build, and not the source beside them
GENERATORS = 2
ROUNDS = 3


def processor_seconds(shards):
    texts = [shard.api.get("/metrics") for shard in shards]
    return sum(float(re.search(r"^fixpit_process_cpu_seconds_total (\S+)", text, re.M)[1]) for text in texts)


def measure(total, seconds):
    """Requests a second, and for each second of processor time."""
    with contextlib.ExitStack() as stack:
        shards = [stack.enter_context(PrivateServer("--shard", f"{n}/{total}")) for n in range(1, total + 1)]
        targets = ",".join(f"{shard.host}:{shard.port}" for shard in shards)
        flags = f"--sessions {GENERATORS // total} --processes {GENERATORS} --symbols 16 --duration {seconds}"
        command = [sys.executable, "-m", "gateway", "load", "--target", targets, *flags.split()]
        before = processor_seconds(shards)
        run = subprocess.run([*command, "--max-rejects", "0", "--json", "-"], cwd=BUILD, capture_output=True, text=True)
        if run.returncode:
            sys.exit(run.stderr)
        report = json.loads(run.stdout)
        return report["rate"], report["answered"] / (processor_seconds(shards) - before)


def main(seconds="5"):
    print(f"{describe_build()}, {os.cpu_count()} cores, medians of {ROUNDS} rounds of {seconds} s")
    rounds = [(*measure(1, seconds), *measure(2, seconds)) for _ in range(ROUNDS)]
    print(f"{'':<30}{'one shard':>12}{'two shards':>12}{'ratio':>8}")
    for place, name in enumerate(["requests a second", "requests a processor second"]):
        one, two = (statistics.median(figures[place + shift] for figures in rounds) for shift in (0, 2))
        print(f"{name:<30}{one:12,.0f}{two:12,.0f}{two / one:7.2f}x")


if __name__ == "__main__":
    main(*sys.argv[1:])
