"""`make bench`, or with names, only those benchmarks. It exits with 1 if a target is missed.

It needs an idle machine, about 20 minutes, and 8 GB in the temporary folder.
"""

import importlib
import os
import platform
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
END_TO_END = ("ordermatch", "mixes", "large_book", "long_run", "equity_rules")
APART = ("options_rules", "market_data", "console_cost", "shards")  # programs of their own


def main(names):
    sys.path.append(str(ROOT))  # last, so that `gateway` is the installed build and not the source
    from gateway.build import describe_build
    from tests.benchmarks.verdicts import missed

    if unknown := set(names) - {*END_TO_END, *APART}:
        sys.exit(f"no benchmark is named {', '.join(unknown)}; there are {', '.join(END_TO_END + APART)}")
    print(f"{describe_build()}, Python {platform.python_version()}, {os.cpu_count()} cores")
    for name in names or END_TO_END + APART:
        print(f"\n{name}", flush=True)
        if name in END_TO_END:
            importlib.import_module(f"tests.benchmarks.{name}").main()
        else:
            environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
            if subprocess.run([sys.executable, "-P", "-m", f"tests.benchmarks.{name}"], env=environment).returncode:
                missed.append(name)
    sys.exit(f"\nMissed: {'; '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
