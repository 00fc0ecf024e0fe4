"""Prints the turbulent friction of power-law fluids, divided by that of Dodge and Metzner."""

import fv

REYNOLDS = 5000, 10_000, 30_000, 100_000


def ratio(model: str, index: float, reynolds: float) -> float:
    rheology = {"model": "power-law", "consistency": 1e-3 * 1000 ** (1 - index), "index": index}
    case = {
        "kind": "pipe",
        "tube": {"inner_diameter": 0.01, "length": 0.2},
        "fluid": {"name": "water", "properties_at": 300, "rheology": rheology},
        "inlet": {"reynolds": reynolds, "temperature": 300, "profile": "developed"},
        "turbulence": {"model": model},
    }
    result = fv.solve(fv.build(case))
    return result["mean_friction_factor"] / result["rheology.dodge_metzner_friction_factor"]


if __name__ == "__main__":
    print("| Model | n |", " | ".join(f"Re {reynolds}" for reynolds in REYNOLDS), "|")
    print("| --- " * (2 + len(REYNOLDS)) + "|")
    for model in ("k-epsilon-pipe", "k-omega-sst"):
        for index in (0.8, 0.6, 0.4):
            ratios = (f"{ratio(model, index, reynolds):.2f}" for reynolds in REYNOLDS)
            print(f"| `{model}` | {index} |", " | ".join(ratios), "|")
