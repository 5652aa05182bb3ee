"""How much memory this process holds, on Linux. It imports nothing, so as to add nothing."""


def resident(field: str) -> int:
    """The resident bytes: `VmRSS` for now, or `VmHWM` for the peak."""
    with open("/proc/self/status") as status:
        return next(1024 * int(line.split()[1]) for line in status if line.startswith(field))
