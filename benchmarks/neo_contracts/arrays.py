"""Workloads on containers. Build with `neo3-boa compile arrays.py`."""

from boa3.sc.compiletime import public


def scrambled(count: int) -> list[int]:
    numbers: list[int] = []
    state = 12345
    while len(numbers) < count:
        state = (state * 1103515245 + 12345) % 2147483648
        numbers.append(state)
    return numbers


@public(safe=True)
def sort(count: int) -> int:
    numbers = scrambled(count)
    done = 1
    while done < count:
        number = numbers[done]
        place = done
        while place > 0 and numbers[place - 1] > number:
            numbers[place] = numbers[place - 1]
            place -= 1
        numbers[place] = number
        done += 1
    return numbers[count // 2]


@public(safe=True)
def tally(rounds: int) -> int:
    counts: dict[int, int] = {}
    numbers = scrambled(500)
    for _ in range(rounds):
        for number in numbers:
            key = number % 61
            if key in counts:
                counts[key] = counts[key] + 1
            else:
                counts[key] = 1
    return counts[7]
