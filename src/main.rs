fn main() {
    oo2coq::cli::main()
}
