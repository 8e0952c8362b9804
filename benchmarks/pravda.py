"""What Pravda's default gas cap buys, and how far a hostile program can stretch it."""

from benchmarks.table import Row
from tests.vm.pravda.exhaustion import CASES, LOOPS, RUNAWAYS, run_under_memory_cap
from txkiln_vm.registry import ENGINES

SURVEY_WATTS = 200_000
SLOWEST_LOOPS = 5


def measure() -> list[Row]:
    survey = run_under_memory_cap(LOOPS, SURVEY_WATTS)
    slowest = sorted(survey, key=lambda name: survey[name]["seconds"])[-SLOWEST_LOOPS:]
    lines = run_under_memory_cap(["plain arithmetic", *RUNAWAYS, *slowest, "loading code"])
    seconds = {name: line["seconds"] for name, line in lines.items()}
    all_defined = all(line["error"] == CASES[name].error for name, line in lines.items())

    def worst(work: str, names: list[str], target_seconds: int) -> Row:
        name = max(names, key=seconds.__getitem__)
        met = all_defined and seconds[name] <= target_seconds
        return Row(
            f"Pravda: {work} ({name})", f"{seconds[name]:.2f} s", target=f"{target_seconds} s", met=met
        )

    plain = f"Pravda: plain arithmetic for the cap of {ENGINES['pravda'].gas_cap:,} watts"
    return [
        Row(plain, f"{seconds['plain arithmetic']:.2f} s", target="about 1 s"),
        worst("the slowest runaway, within 1 GiB", list(RUNAWAYS), 2),
        worst("the slowest way to spend the cap", list(lines), 10),
    ]
