//! The `part21` program. All of its work is done by the library of the same name.

fn main() -> std::process::ExitCode {
    part21::cli::run()
}
