"""Drives rust-analyzer over a model, and checks go-to-definition, hover, renaming and completion.

    python3 tests/editor.py [RUST_ANALYZER]

It needs rust-analyzer and the source of the standard library: `rustup component add rust-analyzer rust-src`.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = sys.argv.pop(1) if len(sys.argv) > 1 and not sys.argv[1].startswith("-") else "rust-analyzer"

SOURCE = """\
lp_dsl::model! {
    Transport {
        set Plants;
        set Markets;
        set Routes in (Plants, Markets);
        set Near[Plants] in Markets;
        /// What each market takes.
        param demand[Markets] >= 0;
        param capacity[Plants];
        param half[i in Plants] = capacity[i] / 2;
        var ship[Routes] >= 0;
        let sent[i in Plants] = sum(ship[i, j] for (i, j) in Routes if j in Near[i]);
        minimize total: sum(ship[route] * demand[route.1] for route in Routes);
        constraint supply[plant in Plants]: sent[plant] <= capacity[plant] + half[plant];
        constraint meet[j in Markets]: sum(ship[i, j] for (i, j) in Routes) >= demand[j];
        // more
    }
}

fn run(data: TransportData) -> f64 {
    let _ = (&data.demand, &data.plants);
    let plan = Transport::new(data).unwrap().solve().unwrap();
    plan.ship[("a", "b")] + plan.sent["a"] + plan.meet.dual("b") + plan.total
}

fn main() {
    let _ = run;
}
"""


class Server:
    def __init__(self, home):
        self.uri, self.number, self.version = (home / "src/main.rs").as_uri(), 0, 0
        target = os.environ.get("CARGO_TARGET_DIR", str(ROOT / "target/editor"))
        self.process = subprocess.Popen(
            [PROGRAM], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env={**os.environ, "CARGO_TARGET_DIR": target}
        )
        capabilities = {
            "experimental": {"serverStatusNotification": True},
            "workspace": {"workspaceEdit": {"documentChanges": True}},
        }
        options = {"checkOnSave": False, "cachePriming": {"enable": False}}
        self.ask("initialize", rootUri=home.as_uri(), capabilities=capabilities, initializationOptions=options)
        self.send(method="initialized", params={})
        while not self.receive().get("params", {}).get("quiescent"):
            pass
        document = {"uri": self.uri, "languageId": "rust", "version": 0, "text": SOURCE}
        self.send(method="textDocument/didOpen", params={"textDocument": document})

    def send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self):
        length = int(self.process.stdout.readline().split(b":")[1])
        self.process.stdout.readline()
        return json.loads(self.process.stdout.read(length))

    def ask(self, method, **params):
        self.number += 1
        self.send(id=self.number, method=method, params=params or None)
        while (answer := self.receive()).get("id") != self.number or "method" in answer:
            pass
        if answer.get("error", {}).get("code") == -32801:  # The content was modified meanwhile.
            return self.ask(method, **params)
        assert "error" not in answer, answer["error"]
        return answer["result"]

    def at(self, method, marked, **params):
        """Asks about the place of the `$` in a text."""
        before, after = marked.split("$")
        self.version += 1
        change = {
            "textDocument": {"uri": self.uri, "version": self.version},
            "contentChanges": [{"text": before + after}],
        }
        self.send(method="textDocument/didChange", params=change)
        position = {"line": before.count("\n"), "character": len(before.rsplit("\n", 1)[-1])}
        return self.ask(f"textDocument/{method}", textDocument={"uri": self.uri}, position=position, **params)

    def stop(self):
        self.ask("shutdown")
        self.send(method="exit")
        self.process.communicate()


def mark(part, source=SOURCE):
    assert source.count(part.replace("$", "")) == 1, part
    return source.replace(part.replace("$", ""), part)


def typing(statement):
    return SOURCE.replace("// more", statement)


class Editor(unittest.TestCase):
    maxDiff = None

    @classmethod
    def setUpClass(cls):
        home = Path(cls.enterClassContext(tempfile.TemporaryDirectory())).resolve()
        (home / "src").mkdir()
        (home / "src/main.rs").write_text(SOURCE)
        (home / "Cargo.toml").write_text(
            '[package]\nname = "user"\nedition = "2024"\n[workspace]\n[dependencies]\n'
            f"lp-dsl = {{ path = {json.dumps(str(ROOT))}, default-features = false }}\n"
        )
        shutil.copy(ROOT / "Cargo.lock", home)
        cls.server = Server(home)
        cls.addClassCleanup(cls.server.stop)

    def renamed(self, marked, name):
        lines = marked.replace("$", "").split("\n")
        [change] = self.server.at("rename", marked, newName=name)["documentChanges"]
        edits = change["edits"]
        for edit in sorted(edits, key=lambda edit: -edit["range"]["start"]["character"]):
            start, end = edit["range"]["start"], edit["range"]["end"]
            line = lines[start["line"]]
            lines[start["line"]] = line[: start["character"]] + edit["newText"] + line[end["character"] :]
        return "\n".join(lines)

    def completions(self, marked):
        return {item["label"] for item in (self.server.at("completion", marked) or {"items": []})["items"]}

    def test_a_use_leads_to_its_declaration(self):
        for use, line in [(">= dem$and[j]", 7), ("in Ne$ar[i]", 5), ("se$nt[plant]", 11), ("half[pl$ant]", 13)]:
            with self.subTest(use):
                places = self.server.at("definition", mark(use))
                self.assertEqual({place["range"]["start"]["line"] for place in places}, {line})

    def test_hover_shows_the_doc_comment_and_the_indices(self):
        text = str(self.server.at("hover", mark(">= dem$and[j]")))
        self.assertIn("What each market takes.", text)
        self.assertIn("demand[Markets]", text)

    def test_renaming_a_declaration_reaches_every_use_in_the_model_and_in_rust(self):
        for place, old in [
            ("param dem$and", "demand"),
            (">= dem$and[j]", "demand"),
            ("data.dem$and", "demand"),
            ("param ha$lf", "half"),
            ("var sh$ip", "ship"),
            ("sum(sh$ip[route]", "ship"),
            ("plan.sh$ip", "ship"),
            ("se$nt[plant]", "sent"),
            ("constraint me$et", "meet"),
            ("minimize to$tal", "total"),
        ]:
            with self.subTest(place):
                self.assertEqual(self.renamed(mark(place), "other"), re.sub(rf"\b{old}\b", "other", SOURCE))

    def test_renaming_a_set_reaches_every_use_in_the_model(self):
        for place, old in [("set Pla$nts;", "Plants"), ("meet[j in Mar$kets]", "Markets"), ("in Ne$ar[i]", "Near")]:
            with self.subTest(place):
                self.assertEqual(self.renamed(mark(place), "Other"), re.sub(rf"\b{old}\b", "Other", SOURCE))

    def test_renaming_an_index_stays_in_its_scope(self):
        for place, old in [("supply[pl$ant in", "plant"), ("demand[ro$ute.1]", "route")]:
            with self.subTest(place):
                self.assertEqual(self.renamed(mark(place), "k"), re.sub(rf"\b{old}\b", "k", SOURCE))
        old = "half[i in Plants] = capacity[i]"
        expected = SOURCE.replace(old, "half[k in Plants] = capacity[k]")
        self.assertEqual(self.renamed(mark("= capacity[$i]"), "k"), expected)

    def test_a_half_typed_statement_is_completed(self):
        for statement, name in [
            ('constraint more[j in Markets]: ship["a", j] <= dem$;', "demand"),
            ("constraint more[j in Markets]: dem$", "demand"),
            ("constraint more[j in Mar$]", "Markets"),
            ("constraint more: sum(sh$) <= ", "ship"),
            ("constraint more: sum(sent[i] for i in Pl$", "Plants"),
            ("constraint more: sum(sent[i] for i in $) <= 1;", "Plants"),
            ("constraint more: 2 * $", "capacity"),
            ("constraint more[market in Markets]: demand[mar$] <=", "market"),
            ("param cost[Plants, Mar$]", "Markets"),
            ("param cost[$];", "Markets"),
            ("set Far in Ro$", "Routes"),
            ("let idle = cap$\n        var spare;", "capacity"),
        ]:
            with self.subTest(statement):
                if statement.count("(") > statement.count(")"):
                    statement += ")"
                self.assertIn(name, self.completions(typing(statement)))

    def test_names_inside_a_part_and_those_of_its_use_are_renamed(self):
        part = "lp_dsl::part! { Tank(set Days) { var fill[Days]; constraint full[d in Days]: fill[d] <= 1; } }\n"
        source = part + typing('part tank: Tank(Plants); constraint low[i in Plants]: tank.fill[i] >= demand["a"];')
        for place, old in [("Tank(set Da$ys", "Days"), ("Tank(Pla$nts)", "Plants"), ("ta$nk.fill", "tank")]:
            with self.subTest(place):
                self.assertEqual(self.renamed(mark(place, source), "Other"), re.sub(rf"\b{old}\b", "Other", source))
        places = self.server.at("definition", mark("tank.fi$ll", source))
        self.assertEqual(places[0]["range"]["start"], {"line": 0, "character": part.index("fill")})

    def test_the_rest_works_while_a_statement_is_half_typed(self):
        for statement in ["constraint more[j in Markets]: demand[j] <=", "param cost[Plants,] >=", "constr", "var"]:
            with self.subTest(statement):
                source = typing(statement)
                renamed = self.renamed(mark("param dem$and", source), "other")
                self.assertEqual(renamed, re.sub(r"\bdemand\b", "other", source))
                self.assertIn("sent", self.completions(mark("plan.se$nt", source)))


if __name__ == "__main__":
    unittest.main()
