//! The `plimpton` command.

fn main() -> std::process::ExitCode {
    plimpton::run_command_line()
}
