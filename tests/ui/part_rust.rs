mod parts {
    fn ceil(number: f64) -> f64 {
        number
    }

    fn weight(count: u32) -> f64 {
        ceil(count.into())
    }

    lp_dsl::part! {
        pub Unused(set Items) {
            var x[i in Items] <= weight(i) + ceil(0.5);
        }
    }
}

fn main() {}
