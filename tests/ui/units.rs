use lp_dsl::model;

model! {
    #[unit(usd)]
    Freight {
        #[unit(km)] set Routes;
        #[unit(usd / tonne)] param rate[Routes];
        #[unit(usd)] param budget;
        #[unit(kg)] param payload;
        #[unit(km)] param length[Routes];
        #[unit(km^2)] param area = sum(length[r] for r in Routes);
        #[unit(tonne)] var load[Routes] >= 0, <= payload;
        #[unit(2 * kg)] var doubled;
        #[unit(m^x)] var raised;
        let bill = sum(rate[r] * load[r] for r in Routes);

        minimize total: bill + sum(load[r] for r in Routes);
        constraint afford[r in Routes]: load[r] <= budget;
        constraint fine: bill + 100 <= budget;
    }
}

fn main() {}
