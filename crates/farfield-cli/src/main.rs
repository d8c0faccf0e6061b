//! The `farfield` program.

fn main() -> std::process::ExitCode {
    farfield_cli::main()
}
