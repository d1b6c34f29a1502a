//! tenorline timed beside its peers. `benches/run` starts it; `docs/performance.md` has the method.

mod allocation;
mod banks;
mod book;
mod curves;
mod dynamics;
mod files;
mod harness;
mod regression;
mod swaps;

use harness::Report;

type Group = fn(&mut Report);

const GROUPS: [(&str, Group); 14] = [
    ("ols", regression::least_squares),
    ("ar", regression::autoregression),
    ("svensson", curves::svensson),
    ("bonds", curves::key_rates),
    ("curve", swaps::curve),
    ("swaps", swaps::risk),
    ("book", book::loans),
    ("dynamics", dynamics::fits),
    ("filter", dynamics::agreement),
    ("solve", allocation::solve),
    ("bootstrap", allocation::bootstrap),
    ("backtest", allocation::backtest),
    ("banks", banks::panel),
    ("files", files::reading),
];

fn main() {
    if files::read_if_asked() {
        return;
    }
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let names = GROUPS.map(|group| group.0);
    assert!(chosen.iter().all(|name| names.contains(&name.as_str())), "the groups are {names:?}");
    let mut report = Report::default();
    for (name, group) in GROUPS {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            group(&mut report);
        }
    }
    println!("{report}");
}
