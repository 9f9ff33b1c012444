"""When loading the compiler pays."""

_LOAD_S = 0.4  # About what importing Numba and loading a cached kernel takes.

_interpreted_s = 0.0


def worth_compiling(work_s: float) -> bool:
    """Whether to compile for work that takes about `work_s` without.

    Work adds up over a process, so a batch of small jobs changes over once it has spent as long
    as the compiler takes to load. Results never depend on the answer.
    """
    global _interpreted_s
    _interpreted_s += work_s
    return _interpreted_s > _LOAD_S
