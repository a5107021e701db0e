//! The `gwalk` command.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
