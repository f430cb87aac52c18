//! Reproduces the paper: TOML configs become CSV results, and those become SVG figures.

fn main() -> std::process::ExitCode {
    experiments::main()
}
