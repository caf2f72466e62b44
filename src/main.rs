//! The `idn-audit` command.

mod allocator;
mod cli;

fn main() -> std::process::ExitCode {
    allocator::tune();
    cli::main()
}
