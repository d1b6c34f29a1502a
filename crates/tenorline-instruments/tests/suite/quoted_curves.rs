//! What must hold on any curves from quotes. Notionals are 1.

use proptest::prelude::*;
use proptest::sample::select;
use tenorline_instruments::curves::Compounding::Continuous;
use tenorline_instruments::curves::{
    Date, DatedCurve, Extrapolation, Frequency, InterpolatedCurve, Interpolation, NelsonSiegel,
    YieldCurve, date,
};
use tenorline_instruments::*;

use crate::seeded;
use crate::support::{Differences, INTERPOLATIONS, plus_days, simulated};

/// A day's quotes, and how they become curves.
#[derive(Debug, Clone)]
struct Desk {
    today: Date,
    level: f64,
    /// The overnight index, then Euribor if there are two.
    indices: Vec<RateIndex>,
    quotes: Vec<MarketQuote>,
    bootstrap: Bootstrap,
}

impl Desk {
    fn curves(&self) -> MarketCurves {
        self.bootstrap.fit(&self.quotes).unwrap()
    }

    fn with(self, interpolation: Interpolation) -> Self {
        Self { bootstrap: self.bootstrap.interpolation(interpolation), ..self }
    }

    fn rates(&self) -> Vec<f64> {
        self.quotes.iter().map(MarketQuote::rate).collect()
    }

    fn fit_at(&self, rates: &[f64]) -> MarketCurves {
        let quotes: Vec<_> =
            self.quotes.iter().zip(rates).map(|(quote, &rate)| requoted(quote, rate)).collect();
        self.bootstrap.fit(&quotes).unwrap()
    }
}

fn requoted(quote: &MarketQuote, rate: f64) -> MarketQuote {
    let mut stored = serde_json::to_value(quote).unwrap();
    stored["rate"] = rate.into();
    serde_json::from_value(stored).unwrap()
}

/// What is quoted on an `index`, without rates.
fn quoted_on(index: &RateIndex) -> Result<Vec<MarketQuote>> {
    let mut quotes = if index.is_overnight() {
        vec![
            MarketQuote::deposit(index, TradeTerm::OVERNIGHT, 0.0)?,
            MarketQuote::swap(index, Tenor::weeks(2), 0.0)?,
            MarketQuote::swap(index, Tenor::months(6), 0.0)?,
            MarketQuote::swap(index, Tenor::months(18), 0.0)?,
            MarketQuote::swap(index, Tenor::years(30), 0.0)?,
        ]
    } else {
        vec![
            MarketQuote::deposit(index, Tenor::months(6), 0.0)?,
            MarketQuote::fra(index, 3, 9, 0.0)?,
            MarketQuote::fra(index, 12, 18, 0.0)?,
        ]
    };
    for years in [3, 7, 12, 20] {
        quotes.push(MarketQuote::swap(index, Tenor::years(years), 0.0)?);
    }
    Ok(quotes)
}

/// Par rates on Nelson-Siegel curves, the second of which lies 30 basis points higher.
fn par_quotes(indices: &[RateIndex], today: Date, betas: [f64; 3]) -> Result<Vec<MarketQuote>> {
    let curve = |basis| {
        let shape = NelsonSiegel::new([betas[0] + basis, betas[1], betas[2]], 2.0, Continuous);
        DatedCurve::new(today, shape.unwrap())
    };
    let (mut set, mut quotes) = (CurveSet::new(curve(0.0)), Vec::new());
    for (index, basis) in indices.iter().zip([0.0, 0.003]) {
        set = set.with_projection(index, curve(basis))?;
        // Without their history the quotes are quick to copy.
        let bare: RateIndex = index.name().parse()?;
        for quote in quoted_on(&bare)? {
            let par_rate = quote.instrument(1.0, today)?.value(&set.market())?.par_rate;
            quotes.push(requoted(&quote, par_rate));
        }
    }
    Ok(quotes)
}

fn any_indices() -> impl Strategy<Value = Vec<RateIndex>> {
    let single = ["SOFR", "SONIA", "SARON", "FEDFUNDS"].map(|name| vec![name.parse().unwrap()]);
    prop_oneof![select(single.to_vec()), Just(vec![RateIndex::estr(), RateIndex::euribor_6m()])]
}

/// On any day, closed ones too, with continuous rates near one of the `levels`.
fn any_desk(levels: impl Strategy<Value = f64>) -> impl Strategy<Value = Desk> {
    let betas = (levels, -0.02..0.02, -0.02..0.02);
    let extrapolations = select(vec![Extrapolation::FlatForward, Extrapolation::FlatZero]);
    let schemes = (select(INTERPOLATIONS.to_vec()), extrapolations);
    let in_order = (any_indices(), 0..3000, any::<bool>(), betas, schemes).prop_map(
        |(indices, day, is_fixed_today, betas, (interpolation, extrapolation))| {
            let (today, level) = (plus_days(date(2022, 1, 1), day), betas.0);
            let (first, last) =
                (plus_days(today, -600), plus_days(today, -i32::from(!is_fixed_today)));
            let with_history = |index| simulated(index, level, first, last);
            let indices: Vec<_> = indices.into_iter().map(with_history).collect();
            let quotes = par_quotes(&indices, today, betas.into()).unwrap();
            let bootstrap =
                Bootstrap::new(today).interpolation(interpolation).extrapolation(extrapolation);
            let bootstrap = indices.iter().fold(bootstrap, Bootstrap::fixings);
            Desk { today, level, indices, quotes, bootstrap }
        },
    );
    in_order.prop_flat_map(|desk| {
        let shuffled = Just(desk.quotes.clone()).prop_shuffle();
        shuffled.prop_map(move |quotes| Desk { quotes, ..desk.clone() })
    })
}

fn usual_desk() -> impl Strategy<Value = Desk> {
    any_desk(-0.02..0.08)
}

/// An instrument of a user's own, which is not linear in the curves.
struct Squared(Swap);

impl DatedInstrument for Squared {
    fn npv(&self, market: &Market) -> Result<f64> {
        Ok(self.0.npv(market)?.powi(2))
    }
}

/// One of each kind, most of them traded `age` days ago. Some outlast the curves.
fn book(desk: &Desk, age: i32) -> Result<Vec<Box<dyn DatedInstrument>>> {
    let (overnight, last) = (&desk.indices[0], &desk.indices[desk.indices.len() - 1]);
    let (traded, rate) = (plus_days(desk.today, -age), desk.level);
    let observing = |observation, years| {
        let index = overnight.clone().with_conventions(|terms| terms.observation = observation)?;
        index.leg(1.0, 0.002, traded, Tenor::years(years))
    };
    let end = Tenor::years(9).after(traded)?;
    let schedule = Schedule::new(traded, end, Frequency::Semiannual, DayCount::Thirty360E)?;
    let swap = last.pay_fixed(1.0, rate, traded, Tenor::years(4))?;
    let expiry = plus_days(desk.today, 400);
    let payer = last.pay_fixed(1.0, rate, expiry, Tenor::years(8))?;
    let receiver = overnight.receive_fixed(1.0, rate, expiry, Tenor::years(30))?;
    let undrawn = last.leg(1.0, 0.01, expiry, Tenor::years(3))?;
    let floor = CapFloor::floor(observing(RateObservation::lookback(2).with_lockout(2), 2)?, rate)?;
    Ok(vec![
        Box::new(last.receive_fixed(1.0, rate, traded, Tenor::years(35))?),
        Box::new(swap.clone().with_notionals(&[1.0, 0.8, 0.9, 0.2])?.with_spread(0.001)?),
        Box::new(observing(RateObservation::lookback(5), 2)?),
        Box::new(observing(RateObservation::shift(2).with_lockout(3), 5)?.paid()),
        Box::new(undrawn.with_principal(Principal::LentAndRepaid)),
        Box::new(Bond::fixed_rate(1.0, 0.03, schedule.clone())?),
        Box::new(Loan::new(1.0, 0.05, schedule.clone())?.with_prepayment(0.06)?),
        Box::new(TermDeposit::new(1.0, 0.02, schedule.clone())?),
        Box::new(FloatingRateNote::new(1.0, 0.004, schedule)?.on_index(last)),
        Box::new(CapFloor::cap(swap.floating_leg().clone(), rate)?.at_volatility(0.008)?),
        Box::new(floor.at_volatility(0.008)?),
        Box::new(Swaption::new(payer, expiry)?.at_volatility(0.007)?),
        Box::new(Scaled::new(Swaption::new(receiver, expiry)?.at_volatility(0.007)?, -0.5)?),
        Box::new(Scaled::short(Squared(last.pay_fixed(
            1.0,
            rate + 0.03,
            traded,
            Tenor::years(25),
        )?))),
        Box::new((expiry, 1.0)),
    ])
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64, what: impl std::fmt::Display) {
    assert!((found - expected).abs() <= tolerance, "{found}, not {expected}: {what}");
}

/// Requires that each risk is within this `share` of its position's whole risk from a central difference.
fn assert_risk_agrees_with_bumps(desk: &Desk, age: i32, bump: f64, share: f64) {
    let (curves, book) = (desk.curves(), book(desk, age).unwrap());
    let risks: Vec<_> = book.iter().map(|position| curves.risk(position).unwrap()).collect();
    let mut differences = Differences::new(format!("risk by bumps of {bump:e}"), share);
    for (place, quote) in desk.quotes.iter().enumerate() {
        let moved = [bump, -bump].map(|change| {
            let mut rates = desk.rates();
            rates[place] += change;
            desk.fit_at(&rates)
        });
        for (number, (position, risk)) in book.iter().zip(&risks).enumerate() {
            let [up, down] = moved.each_ref().map(|curves| position.npv(&curves.market()).unwrap());
            let bumped = 1e-4 * (down - up) / (2.0 * bump);
            let size: f64 = risk.dv01s.iter().map(|dv01| dv01.abs()).sum();
            let what = format_args!("position {number} to {quote}");
            differences.add(risk.dv01s[place] / size, bumped / size, what);
        }
    }
    differences.check();
}

/// The quotes are the par rates of a known curve, so that there is a solution.
#[test]
fn steep_inverted_kinked_and_flat_curves_come_back_from_quotes_days_apart() -> Result<()> {
    let (today, sonia) = (date(2023, 9, 26), RateIndex::sonia());
    let tenors = "1D 2D 3D 1W 3M 52W 53W 2Y 520W 521W 121M 20Y 30Y 50Y".split(' ');
    let quote = |tenor: &str| MarketQuote::swap(&sonia, tenor.parse::<Tenor>()?, 0.02);
    let quotes: Vec<_> = tenors.map(quote).collect::<Result<_>>()?;
    let times = Bootstrap::new(today).fit(&quotes)?.discount_curve().curve().times().to_vec();
    let shapes: [fn(f64) -> f64; 4] = [
        |time| -0.01 + 0.12 * time / (time + 4.0),
        |time| 0.08 + 0.35 / (1.0 + time),
        |time| 0.01 + 0.03 * (1.0 - (time - 2.0).abs() / 2.0).max(0.0),
        |_| -0.005,
    ];
    for interpolation in INTERPOLATIONS {
        for shape in shapes {
            let rates: Vec<f64> = times.iter().copied().map(shape).collect();
            let known =
                InterpolatedCurve::from_zero_rates(&times, &rates, Continuous, interpolation)?;
            let market = Market::new(today, &known);
            let at_par = |quote: &MarketQuote| {
                Ok(requoted(quote, quote.instrument(1.0, today)?.value(&market)?.par_rate))
            };
            let quotes: Vec<_> = quotes.iter().map(at_par).collect::<Result<_>>()?;
            let curves = Bootstrap::new(today).interpolation(interpolation).fit(&quotes)?;
            for &time in &times {
                let found = curves.discount_curve().discount(time)?;
                assert_near(found, known.discount(time)?, 1e-11, format_args!("{interpolation:?}"));
            }
        }
    }
    Ok(())
}

/// With a payment lag of two days, the 1D swap pays after the 2D swap has ended.
#[test]
fn quotes_that_end_within_a_payment_lag_each_get_a_node() {
    let (today, sofr) = (date(2027, 1, 12), RateIndex::sofr());
    let rates = [(1, 0.02), (2, 0.021), (3, 0.0205)];
    let quotes =
        rates.map(|(days, rate)| MarketQuote::swap(&sofr, Tenor::days(days), rate).unwrap());
    for interpolation in INTERPOLATIONS {
        let curves = Bootstrap::new(today).interpolation(interpolation).fit(&quotes).unwrap();
        assert_eq!(curves.curves()[0].dates, [15, 19, 22].map(|day| date(2027, 1, day)));
        for (days, rate) in rates {
            assert!((curves.par_rate(&sofr, Tenor::days(days)).unwrap() - rate).abs() < 1e-12);
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_quoted_instrument_is_at_par_on_its_own_curves(
        desk in any_desk(prop_oneof![-0.02..0.08, 0.08..0.4]),
    ) {
        let curves = desk.curves();
        for quote in &desk.quotes {
            let swap = quote.instrument(1.0, desk.today).unwrap();
            let valued = swap.value(&curves.market()).unwrap();
            assert_near(swap.npv(&curves.market()).unwrap(), 0.0, 1e-12, quote);
            assert_near(valued.par_rate, quote.rate(), 1e-12, quote);
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn risk_to_each_quote_agrees_with_bumping_it_and_fitting_afresh(
        desk in usual_desk(),
        interpolation in select(&INTERPOLATIONS[..4]),
        age in 0..500_i32,
    ) {
        assert_risk_agrees_with_bumps(&desk.with(interpolation), age, 3e-7, 1e-6);
    }

    /// Where forward rates are nearly flat, this scheme bends within a hundredth of a basis point.
    /// The bump is therefore tiny, and its own rounding sets the tolerance.
    #[test]
    fn monotone_convex_risk_agrees_with_tiny_bumps(desk in usual_desk(), age in 0..500_i32) {
        assert_risk_agrees_with_bumps(&desk.with(Interpolation::MonotoneConvex), age, 1e-9, 2e-5);
    }

    #[test]
    fn a_users_instrument_has_the_risk_of_the_swap_that_it_is_valued_by(desk in usual_desk()) {
        let (curves, index) = (desk.curves(), &desk.indices[desk.indices.len() - 1]);
        let swap = index.pay_fixed(1.0, desk.level + 0.03, desk.today, Tenor::years(25)).unwrap();
        let exact = curves.risk(&swap).unwrap();
        let squared = curves.risk(&Squared(swap)).unwrap();
        for (found, dv01) in squared.dv01s.into_iter().zip(&exact.dv01s) {
            assert_near(found, 2.0 * exact.npv * dv01, 1e-10, "the risk");
        }
    }

    #[test]
    fn risk_comes_with_the_value(desk in usual_desk(), age in 0..500_i32) {
        let curves = desk.curves();
        for (number, position) in book(&desk, age).unwrap().iter().enumerate() {
            let npv = position.npv(&curves.market()).unwrap();
            assert_near(curves.risk(position).unwrap().npv, npv, 1e-14, number);
        }
    }

    #[test]
    fn a_quoted_swap_has_its_annuity_as_risk_to_its_own_quote_and_no_other(desk in usual_desk()) {
        let curves = desk.curves();
        for (place, quote) in desk.quotes.iter().enumerate() {
            let swap = quote.instrument(1.0, desk.today).unwrap();
            let annuity = swap.value(&curves.market()).unwrap().annuity;
            for (other, dv01) in curves.risk(&swap).unwrap().dv01s.into_iter().enumerate() {
                assert_near(dv01, if other == place { 1e-4 * annuity } else { 0.0 }, 1e-14, quote);
            }
        }
    }

    #[test]
    fn a_hedge_costs_nothing_and_leaves_no_risk(desk in usual_desk(), age in 0..500_i32) {
        let (curves, mut book) = (desk.curves(), book(&desk, age).unwrap());
        let risk = curves.risk(&book).unwrap();
        let hedge = curves.hedge(&risk).unwrap();
        assert_near(hedge.npv(&curves.market()).unwrap(), 0.0, 1e-11, "the hedge");
        book.push(Box::new(hedge));
        let size: f64 = risk.dv01s.iter().map(|dv01| dv01.abs()).sum();
        for (quote, left) in desk.quotes.iter().zip(curves.risk(&book).unwrap().dv01s) {
            assert_near(left, 0.0, 1e-9 * size, quote);
        }
    }

    #[test]
    fn curves_with_other_rates_equal_a_fresh_fit(
        desk in usual_desk(),
        shift in -0.01..0.01,
        noise in prop::collection::vec(-2e-4..2e-4, 16),
    ) {
        let rates: Vec<f64> =
            desk.rates().iter().zip(noise).map(|(rate, noise)| rate + shift + noise).collect();
        let (before, fresh) = (desk.curves(), desk.fit_at(&rates));
        let book = book(&desk, 100).unwrap();
        // What the first curves keep for their risk must not pass to the second.
        before.risk(&book).unwrap();
        let moved = before.with_rates(&rates).unwrap();
        assert_eq!(moved.quotes(), fresh.quotes());
        let [found, expected] = [moved, fresh].map(|curves| curves.risk(&book).unwrap());
        assert_near(found.npv, expected.npv, 1e-11, "the value");
        assert_near(found.total(), expected.total(), 1e-11, "the risk");
    }

    #[test]
    fn long_and_short_cancel(desk in usual_desk(), age in 0..500_i32) {
        let (curves, book) = (desk.curves(), book(&desk, age).unwrap());
        let both = [Scaled::new(&book, 1.0).unwrap(), Scaled::short(&book)];
        assert_eq!(both.npv(&curves.market()).unwrap(), 0.0);
        for dv01 in curves.risk(&both).unwrap().dv01s {
            assert_near(dv01, 0.0, 1e-14, "the risk");
        }
    }

    #[test]
    fn a_cap_less_a_floor_is_the_swap_that_pays_the_strike(
        desk in usual_desk(),
        age in 0..500_i32,
        strike in -0.02..0.08,
    ) {
        let curves = desk.curves();
        let market = curves.market();
        for index in &desk.indices {
            let leg = index.leg(1.0, 0.0, plus_days(desk.today, -age), Tenor::years(6)).unwrap();
            let fixed = Leg::fixed(1.0, strike, leg.schedule().clone()).unwrap().paid();
            let [cap, floor] = [CapFloor::cap, CapFloor::floor].map(|new| {
                new(leg.clone(), strike).unwrap().at_volatility(0.01).unwrap().npv(&market).unwrap()
            });
            assert_near(cap - floor, [leg, fixed].npv(&market).unwrap(), 1e-14, index);
        }
    }

    #[test]
    fn a_payer_less_a_receiver_swaption_is_the_swap(
        desk in usual_desk(),
        wait in 0..2000,
        strike in -0.02..0.08,
    ) {
        let (curves, expiry) = (desk.curves(), plus_days(desk.today, wait));
        let market = curves.market();
        for index in &desk.indices {
            let swaps = [RateIndex::pay_fixed, RateIndex::receive_fixed]
                .map(|new| new(index, 1.0, strike, expiry, Tenor::years(5)).unwrap());
            let [payer, receiver] = swaps.clone().map(|swap| {
                let option = Swaption::new(swap, expiry).unwrap();
                option.at_volatility(0.01).unwrap().npv(&market).unwrap()
            });
            assert_near(payer - receiver, swaps[0].npv(&market).unwrap(), 1e-14, index);
        }
    }
}
