//! The `kondra` command.

fn main() -> std::process::ExitCode {
    kondra::main(std::env::args_os()).into()
}
