"""The shortest way to a proven plan with HiGHS, as a script that imports nothing of easylocal.

It reads a cyclic instance as JSON: `demand` by slot, `per_day`, `shifts` as [start, length] in
slots, and the `weights` of a slot of shortage, a slot of excess and a shift. It prints the optimum.
"""

import json
import sys
from pathlib import Path

import highspy


def main(path: str) -> None:
    data = json.loads(Path(path).read_text())
    demand, (shortage, excess, per_shift) = data["demand"], data["weights"]
    model = highspy.Highs()  # type: ignore[no-untyped-call]
    model.silent()
    present: list[list[highspy.highs_var]] = [[] for _ in demand]
    for start, length in data["shifts"]:
        is_used = model.addBinary(obj=per_shift)
        for first in range(start, len(demand), data["per_day"]):
            slots = [slot % len(demand) for slot in range(first, first + length)]
            workers = model.addVariable()
            model.addConstr(workers <= max(demand[slot] for slot in slots) * is_used)
            for slot in slots:
                present[slot].append(workers)
    for needed, terms in zip(demand, present, strict=True):
        under, over = model.addVariable(obj=shortage), model.addVariable(obj=excess)
        model.addConstr(model.qsum([*terms, under]) - over == needed)
    model.run()
    print(round(model.getObjectiveValue()))


if __name__ == "__main__":
    main(sys.argv[1])
