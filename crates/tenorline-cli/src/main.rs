//! The `tenorline` command: arguments in, tables and charts out. The finance is in the libraries.

mod arguments;
mod commands;
mod failure;
mod input;
mod notices;
mod output;
mod remedy;
mod view;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Interest-rate risk for banks and insurers.
///
/// With no file, a command runs on a built-in simulated sample.
#[derive(Debug, Parser)]
#[command(name = "tenorline", version, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Which maturity gap paid best for its risk
    Maturity(commands::maturity::Arguments),
    /// Today's curves from market quotes, and the value and risk of swaps
    Curve(commands::curve::Arguments),
    /// Fit Svensson or Nelson-Siegel curves to every date
    Fit(commands::fit::Arguments),
    /// Estimate how the curve moves, and forecast it
    Dynamics(commands::dynamics::Arguments),
    /// Choose bonds and swaps that match a duration
    Allocate(commands::allocate::Arguments),
    /// Test duration-matched strategies out of sample
    Backtest(commands::backtest::Arguments),
    /// What a rate shock does to banks' capital
    Banks(commands::banks::Arguments),
    /// The six Basel scenarios and the outlier test
    Eve(commands::eve::Arguments),
    /// A bank's contracts: economic value, net interest income and both outlier tests
    Book(commands::book::Arguments),
    /// Show how a file is understood
    Inspect(commands::inspect::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Maturity(arguments) => commands::maturity::run(&arguments),
        Command::Curve(arguments) => commands::curve::run(&arguments),
        Command::Fit(arguments) => commands::fit::run(&arguments),
        Command::Dynamics(arguments) => commands::dynamics::run(&arguments),
        Command::Allocate(arguments) => commands::allocate::run(&arguments),
        Command::Backtest(arguments) => commands::backtest::run(&arguments),
        Command::Banks(arguments) => commands::banks::run(&arguments),
        Command::Eve(arguments) => commands::eve::run(&arguments),
        Command::Book(arguments) => commands::book::run(&arguments),
        Command::Inspect(arguments) => commands::inspect::run(&arguments),
    };
    outcome.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
