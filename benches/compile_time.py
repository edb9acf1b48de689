"""Times `cargo check` after an edit, in a user's crate, for a model of one variable and for larger ones."""

import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SMALL = "var x >= EDIT; minimize total: x;"
SHARED = "set Goods GOODS; set Weeks = 1..=12; param rate = EDIT; param cost[Goods] COSTS;"
STAGE = """
    param need#[g in Goods, t in Weeks] = cost[g] * t + rate;
    var make#[Goods, Weeks] >= 0;
    var stock#[g in Goods, Weeks] >= 0, <= 10 * cost[g];
    let load#[t in Weeks] = sum(cost[g] * make#[g, t] for g in Goods);
    constraint flow#[g in Goods, t in Weeks]:
        make#[g, t] + (if t > 1 { stock#[g, t - 1] } else { 0 }) == need#[g, t] + stock#[g, t];
"""


def large(literal: bool) -> str:
    goods, costs = ('= {"a", "b", "c", "d"}', "= [1, 2, 3, 4]") if literal else ("", ">= 0")
    stages = "".join(STAGE.replace("#", str(stage)) for stage in range(9))
    loads = " + ".join(f"load{stage}[t]" for stage in range(9))
    shared = SHARED.replace("GOODS", goods).replace("COSTS", costs)
    return f"{shared}{stages} minimize total: sum({loads} for t in Weeks);"


def of_parts() -> str:
    site = """
        param sun#[Hours];
        part plant#[Fuels]: Generator(Hours, |_| 1, years);
        part solar#: Generator(Hours, sun#, years);
        part battery#: Store(Hours, years);
        part tank#[f in Fuels]: Stock(Hours, 0, |_| 5, plant#[f].output);
        constraint meet#[h in Hours]: sum(plant#[f].output[h] for f in Fuels) + solar#.output[h] + battery#.output[h] == 9;
    """
    sites = "".join(site.replace("#", str(number)) for number in range(5))
    costs = " + ".join(f"sum(plant{at}[f].cost for f in Fuels) + solar{at}.cost + battery{at}.cost" for at in range(5))
    return f"set Fuels; set Hours; param years = EDIT; {sites} minimize total: {costs};"


def check_after_edit(crate: Path, body: str, edit: int) -> float:
    model = body.replace("EDIT", str(edit))
    imports = "use lp_models::parts::*;\n" if "part " in body else ""
    (crate / "src/main.rs").write_text(f"{imports}lp_dsl::model! {{ Plan {{ {model} }} }}\nfn main() {{}}\n")
    start = time.perf_counter()
    subprocess.run(["cargo", "check", "--quiet"], cwd=crate, check=True)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        crate = Path(folder) / "user"
        subprocess.run(["cargo", "new", "--quiet", "--vcs", "none", str(crate)], check=True)
        for path in [ROOT, ROOT / "lp-models"]:
            subprocess.run(["cargo", "add", "--quiet", "--path", str(path)], cwd=crate, check=True)
        models = {"one variable": SMALL, "50 declarations": large(False), "50, all literal": large(True)}
        models["20 uses of parts"] = of_parts()
        for name, body in models.items():
            print(f"{name:16} {min(check_after_edit(crate, body, edit) for edit in range(1, 7)):.2f} s")


if __name__ == "__main__":
    main()
