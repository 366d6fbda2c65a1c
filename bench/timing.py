"""How calls are timed, and how times are written."""

import timeit


def race(calls, budget=3.0):
    """The best time of each call, and its answer. Turns alternate, so noise hits all alike."""
    answers, timers, numbers, best = [], [], [], []
    for call in calls:
        start = timeit.default_timer()
        answers.append(call())
        seconds = timeit.default_timer() - start
        timers.append(timeit.Timer(call))
        if seconds < 0.05:
            seconds = timers[-1].timeit(1)
        numbers.append(max(1, int(0.002 / seconds)))
        best.append(seconds)
    round_seconds = sum(number * seconds for number, seconds in zip(numbers, best, strict=True))
    for _ in range(max(8, int(budget / round_seconds))):
        for i, (timer, number) in enumerate(zip(timers, numbers, strict=True)):
            if best[i] < 3:
                best[i] = min(best[i], timer.timeit(number) / number)
    return best, answers


def duration(seconds):
    if seconds is None:
        return "–"
    scale, unit = next(u for u in [(1, "s"), (1e-3, "ms"), (0, "µs")] if seconds >= u[0])
    return f"{float(f'{seconds / (scale or 1e-6):.3g}'):g} {unit}"


def report(work, ours, peer_name, peer, target, mpmath_time=None, pari_time=None):
    ratio = peer / ours
    verdict = "–" if target is None else f"{target:g}×" + ("" if ratio >= target else " MISSED")
    cells = work, duration(ours), peer_name, duration(peer), f"{float(f'{ratio:.3g}'):g}×", verdict
    print("|", " | ".join([*cells, duration(mpmath_time), duration(pari_time)]), "|", flush=True)
