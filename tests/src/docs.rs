//! Makes the listings in the README and the course into tests.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../../", $path))]
        struct $name;
    )*};
}

pages! {
    Readme: "README.md",
    Swaps: "docs/swaps.md",
    Book: "docs/book.md",
    Solvency: "docs/solvency.md",
    Liabilities: "docs/liabilities.md",
    Files: "docs/files.md",
    Rates: "docs/course/1-rates.md",
    Fitting: "docs/course/2-fitting.md",
    BondsAndSwaps: "docs/course/3-bonds-and-swaps.md",
    Ladders: "docs/course/4-ladders.md",
    Regression: "docs/course/5-regression.md",
    StateSpace: "docs/course/6-state-space.md",
    Allocation: "docs/course/7-allocation.md",
    SharpeRatios: "docs/course/8-sharpe-ratios.md",
    BankCapital: "docs/course/9-bank-capital.md",
}
