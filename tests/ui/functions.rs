// These rest on `sqrt` and its like being the standard functions, which only the compiler can tell.
lp_dsl::model! {
    Data {
        param side >= 3 = ceil(1.5);
        param root = sqrt(1 - 2);
        var x >= side + root;
        minimize least: x;
    }

    Units {
        #[unit(m^2)] param area;
        #[unit(m^2)] var x >= sqrt(area);
        minimize least: exp(area) * x;
    }
}

fn main() {
    let _ = Data::ROWS;
}
