"""Runs benches/speed.rs, times SciPy in the same run, and rewrites the figures in docs/performance.md."""

import json
import os
import platform
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import scipy
from matplotlib.figure import Figure
from scipy import special, stats

from .library import ROOT, call_array, call_test
from .report import publish, save, size_label, table

PAGE = "performance.md"
LEVELS = ("avx512", "avx2", "neon", "sse2", "portable")
# On a shared host a core can run at half speed for seconds, so each time is the best of passes minutes apart.
PASSES = 4

# Nanoseconds a value, by function, implementation, threads and n.
Times = dict[tuple[str, str, int, int], float]


def best_nanoseconds(work: Callable[[], object], threads: int = 1) -> float:
    """The quickest of the rounds that fit in a second, for each thread's share."""
    rounds: list[int] = []
    with ThreadPoolExecutor(threads) as pool:
        while len(rounds) < 3 or sum(rounds) < 10**9:
            start = time.perf_counter_ns()
            others = [pool.submit(work) for _ in range(threads - 1)]
            work()
            for other in others:
                other.result()
            rounds.append(time.perf_counter_ns() - start)
    return min(rounds) / threads


def rust_times() -> Times:
    times: Times = {}
    with tempfile.TemporaryDirectory() as folder:
        command = ["cargo", "bench", "--quiet", "--bench", "speed", "--", "--quiet"]
        subprocess.run(command, cwd=ROOT, check=True, env=os.environ | {"CRITERION_HOME": folder})
        for path in Path(folder).rglob("new/benchmark.json"):
            bench, sample = (json.loads(file.read_text()) for file in (path, path.with_name("sample.json")))
            function, implementation, threads, n = bench["full_id"].split("/")
            best = min(np.divide(sample["times"], sample["iters"]))
            times[function, implementation, int(threads), int(n)] = best / bench["throughput"]["Elements"]
    return times


def scipy_time(function: str, threads: int, n: int) -> float:
    count = min(max(200_000 // n, 1), 4096)
    p = np.random.default_rng(1).permutation((np.arange(count) + 0.5) / count)
    ufunc, arguments = (special.smirnov, call_array("isf", n, p)) if function == "sf" else (special.smirnovi, p)
    # NumPy keeps the GIL for up to 500 values, so NaNs, which cost nothing, fill the array out.
    padded = np.concatenate([arguments, np.full(max(0, 501 - count), np.nan)])
    return best_nanoseconds(partial(ufunc, n, padded), threads) / count


def rounded(number: float) -> str:
    return f"{float(f'{number:.3g}'):,.0f}" if number >= 10 else f"{number:.1f}"


def comparison(times: Times, function: str, levels: list[str], sizes: list[int]) -> str:
    def cell(implementation: str, threads: int, n: int) -> str:
        ours, *peers = (times.get((function, name, threads, n)) for name in (implementation, "scipy", "xsf"))
        ratios = [f"{rounded(peer / ours)}×" for peer in peers if ours and peer and implementation in levels]
        return "" if ours is None else "<br>".join([f"{rounded(ours)} ns", *ratios])

    runs = [*((level, 1) for level in levels), (levels[0], 2), *((p, t) for p in ("scipy", "xsf") for t in (1, 2))]
    rows = [[name + ", 2 threads" * (threads - 1), *(cell(name, threads, n) for n in sizes)] for name, threads in runs]
    return table(["n", *map(size_label, sizes)], rows)


def other_functions(times: Times, levels: list[str], sizes: list[int]) -> str:
    runs = [(name, levels[0], 1) for name in ("pdf", "logsf", "isf_array")]
    runs += [*(("sf_array", level, 1) for level in levels), ("sf_array", levels[0], 2)]
    rows = [
        [
            f"`{name}`, {level}" + ", 2 threads" * (threads - 1),
            *(rounded(times[name, level, threads, n]) for n in sizes),
        ]
        for name, level, threads in runs
    ]
    exp = times["exp", "libc", 1, 1]
    note = f"The C library's `exp` takes {exp:.1f} ns, so at n = 10^6 an element of `sf_array` costs "
    note += f"{times['sf_array', levels[0], 1, 10**6] / exp:.1f} calls of it."
    return table(["ns a value, at n", *map(size_label, sizes)], rows) + "\n\n" + note


def sample_test() -> str:
    rows = []
    for n in (10**5, 10**6):
        u = np.random.default_rng(n).random(n)
        shapes = {"random": u, "random, sorted": np.sort(u), "evenly spaced, shuffled": (u.argsort() + 0.5) / n}
        for shape, sample in shapes.items():
            theirs = partial(stats.ks_1samp, sample, lambda values: values, alternative="greater")
            with patch.object(stats.distributions.ksone, "sf", lambda *_: 0.5):
                alone = best_nanoseconds(theirs)
            ours, whole = best_nanoseconds(partial(call_test, sample)), best_nanoseconds(theirs)
            rows.append([size_label(n), shape, f"{ours / n:.2f}", *(f"{rounded(t / ours)}×" for t in (alone, whole))])
    return table(["Values", "Sample", "ns a value", "Against the statistic alone", "Against the whole test"], rows, 2)


def plot(times: Times, levels: list[str]) -> Figure:
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    for axes, function in zip(figure.subplots(1, 2, sharey=True), ("sf", "isf"), strict=True):
        lines = [(function, "scipy", "SciPy", "s-"), (function, "xsf", "xsf crate", "x:")]
        lines += [(function, level, f"smirnov, {level}", ".-") for level in reversed(levels)]
        for name, implementation, label, style in [*lines, (f"{function}_array", levels[0], "smirnov, array", ".--")]:
            points = sorted((key[3], t) for key, t in times.items() if key[:3] == (name, implementation, 1))
            axes.loglog(*zip(*points, strict=True), style, label=label)
        axes.set(title=function, xlabel="n", ylabel="ns a value")
        axes.grid(alpha=0.3)
        axes.label_outer()
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
    return figure


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    fields = {key.strip(): text.strip() for key, _, text in (line.partition(":") for line in lines)}
    cpu = fields.get("model name", platform.machine())
    family = f" (family {fields['cpu family']})" if "cpu family" in fields else ""
    rust = " ".join(subprocess.check_output(["rustc", "--version"], text=True).split()[:2])
    system = " ".join([platform.system(), *platform.libc_ver()])
    return (
        f"Measured on {os.cpu_count()} cores of an {cpu}{family}, with {system}, {rust} and SciPy {scipy.__version__}."
    )


def one_pass() -> Times:
    times = rust_times()
    for function, _, threads, n in [key for key in times if key[1] == "xsf"]:
        times[function, "scipy", threads, n] = scipy_time(function, threads, n)
    return times


def main() -> None:
    passes = [one_pass() for _ in range(PASSES)]
    times = {key: min(each[key] for each in passes) for key in passes[0]}
    levels = [level for level in LEVELS if ("sf", level, 1, 10) in times]
    sizes = sorted(key[3] for key in times if key[:3] == ("sf", "xsf", 2))
    publish(PAGE, "machine", machine())
    for function in ("sf", "isf"):
        publish(PAGE, function, comparison(times, function, levels, sizes))
    publish(PAGE, "others", other_functions(times, levels, sizes))
    publish(PAGE, "sample", sample_test())
    save(plot(times, levels), "speed.png")


if __name__ == "__main__":
    main()
