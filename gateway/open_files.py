"""Many systems start a process with room for only 1,024 open files, or 256."""

import resource

_SPARE_FILES = 1024  # for all that is not a FIX connection


def allow_open_files(connections: int) -> None:
    """As far as the hard limit lets it. Child processes inherit the new limit."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = connections + _SPARE_FILES
    if soft != resource.RLIM_INFINITY and soft < wanted:
        resource.setrlimit(
            resource.RLIMIT_NOFILE, (wanted if hard == resource.RLIM_INFINITY else min(wanted, hard), hard)
        )
