fn main() -> std::process::ExitCode {
    clarion2rust::cli::main()
}
