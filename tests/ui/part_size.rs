lp_dsl::part! {
    Ten { var a; var b; var c; var d; var e; var f; var g; var h; var i; var j; }
    Eighty { part a: Ten; part b: Ten; part c: Ten; part d: Ten; part e: Ten; part f: Ten; part g: Ten; part h: Ten; }
    More { part a: Eighty; part b: Eighty; part c: Eighty; part d: Eighty; part e: Eighty; part f: Eighty; }
    Most {
        part a: More; part b: More; part c: More; part d: More; part e: More;
        part f: More; part g: More; part h: More; part i: More; part j: More;
    }
}

fn main() {}
